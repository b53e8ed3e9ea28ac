// A finished map with its disparities, from which the result's parts are taken.
#pragma once
#include "analysis/analysis.h"

typedef struct {
  const Analysis *analysis;
  const Attempt *attempt;
  double *x;          // [ndim][nobj], as it is written but in the problem's units
  const Pairs *pairs; // the order of what follows; NULL when the model scores itself
  const PairValues *target, *weight;
  double scale; // the disparities are scale × target
  double unit;  // turns the problem's units into the result's
} Outcome;

// The result of a search.
bool outcome_result(Analysis *analysis, Detail detail, Result *result);

// Sets what a result says of the analysis itself.
bool describe(const Analysis *analysis, const Attempt *attempt, bool final, Result *result);

// The per-pair columns, in order of dissimilarity.
bool list_pairs(const Outcome *outcome, Result *result);

enum { LISTED_SAMPLE = 10000 }; // about so many pairs

// A sample of them instead.
bool list_sample(const Outcome *outcome, Result *result);

typedef struct {
  Pair pair;
  double delta, dhat, distance, weight;
} Listed;

// Start with {.arena}.
typedef struct {
  Arena *arena;
  Listed *items;
  size_t count;
} Listing;

bool listing_add(Listing *listing, Listed pair);
bool listing_finish(Listing *listing, Result *result);

// Adds the warnings that the outcome calls for.
bool diagnose(const Outcome *outcome, Result *result);

// The fitted transformation, for placing new objects later.
bool trace_curve(const Outcome *outcome, Result *result);

// Makes room for its points. Each stands for a group of sorted pairs, which ends with the tie block
// of its last.
bool curve_new(Arena *arena, Result *result);
size_t curve_group_last(size_t first, size_t count);

// Tests for a global minimum.
bool certify(const Outcome *outcome, Result *result);
