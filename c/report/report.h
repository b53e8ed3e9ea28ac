// The one reporter: from the blocks of a fit to its stress, its per-pair columns and its warnings.
#pragma once
#include "fast/fast.h"
#include "fit/walk.h"
#include "models/block.h"
#include "schema/result.h"

// How the pairs were drawn, when the one block is a weighted sample of them.
typedef struct {
  const FastMap *map;
  Chances chances;
  const double *weight; // per pair: the data's own
  double overfit;       // the share by which fitting disparities to the sample lowered its stress
  double largest;       // of all the dissimilarities; 0 if they come from features
} Sampling;

// In proportion to the number of pairs that a drawn pair stands for; 1 at most. Under --fix the
// first end drawn is a new object, so two new ones are drawn twice as often.
static inline double stands_for(Chances chances, Pair pair) {
  bool twice = chances.held && !chances.held[pair.i] && !chances.held[pair.j];
  return chances.even / chance_at(chances, pair.i) * chances.even / chance_at(chances, pair.j) /
         (1 + twice);
}

typedef struct {
  Arena *arena;
  const Settings *settings;
  const Problem *problem; // has every pair that some block has
  const Block *blocks;
  int count;
  const Sampling *sampling; // or NULL
  Curve held_curve;         // the transformation of the map that --fix holds
  bool lists;               // some pairs, at least, are to be listed
  Stop stop;
  int spanned;   // the dimensions of the start
  Sums *moments; // of each block; `score` sets them
} Report;

// `result` has its sizes, labels, `niter` and `pairs_written`, and any `subjects` or `nrow`.
bool report_fit(Report *report, Result *result);

// Its steps follow. The first leaves `spp` alone if the result has it.
bool score(Report *report, Result *result);
bool list_pairs(const Report *report, Result *result);
bool list_sample(const Report *report, Result *result);
bool list_outliers(const Report *report, Result *result);
bool trace_curve(const Report *report, Result *result);
bool diagnose(const Report *report, Result *result);

// Sums over a block with the data's weights: of 1, the disparities t and the distances d.
enum { MASS, SUM_T, SUM_D, SUM_TT, SUM_TD, SUM_DD };
Sums moments_of(const Block *block, int ndim);
double correlation_of(Sums moments); // NaN if t or d is constant
