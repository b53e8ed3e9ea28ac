// Dissimilarities from features in single precision, between a block of objects and some anchors.
// Each is first computed in the quicker, expanded form
//   Σ (a - b)² = Σ a² + Σ b² - 2 Σ a b,  or  Σ |a - b| = Σ a + Σ b - 2 Σ min(a, b).
//
// If that cancels, it is computed from the differences. A value that would still have fewer than
// five digits is doubtful: it is made negative, and the caller recomputes it in double precision.
#pragma once
#include "kernels/formula.h"
#include "kernels/tile.h"

enum { GROUP_SIZE = 6 }; // anchors that are measured at once

// An object's size is the sum of its squares for the formulas of squares, else of its magnitudes.
typedef struct {
  Formula formula; // of squares, CITYBLOCK, BRAY_CURTIS or RUZICKA
  float factor;    // multiplies the result
  float trusted;   // the least fraction of both sizes that the expanded form must leave
  int depth;
  const float *lanes, *lane_sizes; // [depth][BLOCK_SIZE], [BLOCK_SIZE]
  const int32_t *slot;             // for sparse anchors, each feature's place among the depth
} FloatMetric;

static inline bool is_of_squares(Formula formula) {
  return formula == ROOT_OF_SQUARES || formula == HALF_OF_SQUARES;
}
