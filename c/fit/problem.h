// Data made ready for fitting. It is read-only afterwards, so several fits can share it.
#pragma once
#include "core/data.h"
#include "fit/ranking.h"

// Dissimilarities and weights are scaled by powers of two to a largest value near 1. That is exact,
// and keeps squares and fourth powers in range whatever the units.
typedef struct {
  const Settings *settings;
  Pairs pairs; // a missing pair of a triangle has delta 0 and weight 0
  size_t ndat;
  bool unit_weights;  // any weights only mark the missing pairs
  double unit;        // the data's delta = unit × ours
  double weight_unit; // likewise
  double norm;        // the sum of w delta², to which disparities are scaled too
  Ranking ranking;    // unless the transformation is ratio
} Problem;

// Takes over the arrays of `data`, which must be in `arena`.
bool problem_init(Problem *problem, Arena *arena, Data *data, const Settings *settings);

static inline bool problem_is_complete(const Problem *problem) {
  return problem->ndat == triangle_size(problem->pairs.nobj);
}
