// For models that score themselves: stress per point, and the per-pair columns.
#pragma once
#include "pairs/pairs.h"
#include "schema/result.h"

void set_stress(Result *result, double stress);

// `spp` has each object's sum over its pairs. Turns those into percentages, and returns the sum
// over all pairs.
double share_out_stress(Result *result);

typedef struct {
  Pair pair;
  int subject; // from 0
  double delta, dhat, distance, weight;
} Scored;

// Start with {result}.
typedef struct {
  Result *result;
  size_t count;
} Scoring;

bool scoring_begin(Scoring *scoring, Arena *arena);

// `loss` is the pair's part of stress, on any one scale.
void scoring_add(Scoring *scoring, Scored pair, double loss);

// Puts the columns in order of dissimilarity, and then of distance.
bool scoring_finish(Scoring *scoring, Error *error);
