// What a model hands over to be reported: pairs that share a map and a transformation. A plain fit
// has one block, a three-way fit one for each subject, and an unfolding one for each part.
#pragma once
#include "fit/problem.h"

// Its loss is Σ weight × ρ(scale × target − d(x)) / norm, and a fit's is the mean over its blocks.
typedef struct {
  const Problem *problem; // which has the pairs' dissimilarities
  const Pairs *pairs;     // its own, or some of them in another order and with the data's weights
  const PairValues *target, *weight;
  double scale, norm;
  const double *x; // [ndim][nobj]
  double length;   // the problem's units in one of x
  double unit;     // the result's units in one of x
  bool near_ties;  // rounding seems to have parted ties
} Block;

// Where the problem has the block's pair number `at`.
static inline size_t problem_position(const Block *block, size_t at, Pair pair) {
  const Pairs *own = &block->problem->pairs;
  return block->pairs == own ? at : pair_position(own, pair);
}
