// --fast on data too large for an exact stress: the map comes from c/fast, and its stress from a
// sample of pairs.
#pragma once
#include "analysis/analysis.h"
#include "fast/fast.h"

// Takes the analysis on if it is such a one, and else leaves its method NULL.
bool sampled_init(Analysis *analysis, const Observer *observer);

typedef struct {
  FastProblem fast;
  double *x; // [ndim][nobj]
  FastOutcome outcome;
} FastMap;

// Fills a result that has been described.
bool sampled_result(const Analysis *analysis, const FastMap *map, Detail detail, Result *result);

// A stress from the same pairs for every map, so that small differences are not lost in sampling.
bool sampled_stress_for_comparison(const Analysis *analysis, const FastMap *map, double *stress);

// Whether the job is of the kind and size for it. A look at the values may still rule it out.
bool sampling_suits(const Data *data, const Settings *settings);
