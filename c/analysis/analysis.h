// One whole job: start, fit, and describe the outcome.
#pragma once
#include "analysis/search.h"

typedef struct {
  Arena *arena;
  const Settings *settings;
  Data *data;
  Problem problem;
  Curve held_curve; // the transformation of the map that --fix holds
  Search search;
} Analysis;

// Takes over the arrays of `data`. `given` are the coordinates of --xinit or --fix, or NULL.
bool analysis_init(Analysis *analysis, Arena *arena, Data *data, const Settings *settings,
                   const Coordinates *given, const Observer *observer);

// The best map so far. Per-pair columns are included when there are at most `most_pairs`.
bool analysis_result(Analysis *analysis, size_t most_pairs, Result *result);
