// Dissimilarities from features in single precision, between a block of objects and some anchors.
// Each pair is tried by a product or a sum of minima, then by differences. One that would still
// have fewer than five digits is marked as doubtful, by a negative value.
#pragma once
#include "kernels/formula.h"
#include "kernels/tile.h"

enum { GROUP_SIZE = 6 }; // anchors that are measured at once

// An object's size is the sum of its squares for the formulas of squares, else of its magnitudes.
typedef struct {
  Formula formula; // of squares, GAPS, GAPS_BY_SUMS or GAPS_BY_LARGER
  float factor;    // multiplies the result
  float trusted;   // the share of both sizes that must be left after a subtraction from them
  int depth;
  const float *lanes, *lane_sizes; // [depth][BLOCK_SIZE], [BLOCK_SIZE]
  const int32_t *slot;             // for sparse anchors, each feature's place among the depth
} FloatMetric;

static inline bool is_of_squares(Formula formula) {
  return formula == ROOT_OF_SQUARES || formula == HALF_OF_SQUARES;
}
