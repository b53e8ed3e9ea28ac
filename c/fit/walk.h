// A threaded walk over the pairs for work that is done once, not in every iteration.
#pragma once
#include "pairs/view.h"

enum { WALK_BATCH = 256, WALK_SUMS = 6 };

typedef struct {
  double *tally; // the chunk's own, in a walk that has one
  size_t first;  // the position of pair[0]
  int count;
  PairView view; // for reading these pairs' values
  Pair pair[WALK_BATCH];
  double distance[WALK_BATCH]; // when the walk has coordinates
} Batch;

typedef struct {
  double of[WALK_SUMS];
} Sums;

// What it returns is added up over the batches, in a fixed order.
typedef Sums Visitor(void *context, const Batch *batch);

// With `x` NULL the batches hold positions only; with NO_MAP and no dimensions, their pairs too.
#define NO_MAP ((const double[]){0})
Sums walk_pairs(const Pairs *pairs, const double *x, int ndim, Visitor *visit, void *context);

// The same with a tally, such as a number for each object, to which the visitor adds.
bool walk_with_tally(const Pairs *pairs, const double *x, int ndim, Visitor *visit, void *context,
                     double *tally, size_t length, Error *error);

// The sum of the pairs' `delta` or `weight`.
double total_of(const Pairs *pairs, const PairValues *values);

// The factors by which x best fits targets t, in Σ w (t - d)² and in sstress = Σ w (t² - d²)² / Σ w
// t⁴; and that least sstress.
typedef struct {
  double stress_scale, sstress_scale, sstress;
} Scaling;

Scaling best_scaling(const Pairs *pairs, const PairValues *target, const PairValues *weight,
                     const double *x, int ndim);
