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

typedef struct {
  size_t most_pairs; // per-pair columns are included when there are at most so many
  bool final;        // otherwise the result is called interrupted, and gets no certificate
} Detail;

// The best map so far.
bool analysis_result(Analysis *analysis, Detail detail, Result *result);
