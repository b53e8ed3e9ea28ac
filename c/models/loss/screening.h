// Finds gross errors without a map, so that they ruin neither a start nor a scale.
#pragma once
#include "fit/problem.h"

typedef struct {
  Problem *problem; // with plausible values, in a unit of its own; NULL if the data are sound
  double median;    // of the positive dissimilarities, in the unit of the problem given
} Screened;

// The pairs must be stored.
bool screen(Arena *arena, const Problem *problem, Screened *screened);
