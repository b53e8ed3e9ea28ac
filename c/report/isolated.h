// In an ordinal fit with primary ties, a pair at the largest dissimilarity may be any distance
// apart. So the other pairs must connect the objects. This checks that without visiting all pairs.
#pragma once
#include "analysis/sampled.h"

// Pairs in rising order of their dissimilarities, which are in the picking's units.
typedef struct {
  const Pair *list;
  const double *delta;
  size_t count;
} SortedSample;

// Warns of the objects that it cannot connect with the largest group. False when it fails.
bool check_isolated(Arena *arena, const FastMap *map, SortedSample sample, Result *result);
