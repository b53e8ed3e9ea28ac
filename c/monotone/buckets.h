// A distributed bucket sort: scatters pairs into buckets by dissimilarity, so that sorting each
// bucket sorts them all. A rank's partition is one bucket, or several if too long for one sort.
#pragma once
#include "pairs/partition.h"

// Pairs that are not yet sorted. The sort is stable: equal keys stay in order of rank and position.
typedef struct {
  size_t count;
  uint64_t *key;
  uint32_t *packed; // as in Pairs: one of these two
  Pair *list;
  double *weight; // or NULL
} SortEntries;

bool entries_new(Arena *arena, size_t count, bool packed, bool weighted, SortEntries *entries);

// How many buckets each rank has, and the positions of one among the sorted pairs.
int buckets_per_rank(const Pairs *sorted);
Span bucket_span(const Pairs *sorted, int rank, int bucket);

// Replaces the entries with those of this rank's buckets. `sorted` gives only sizes and ranks.
bool scatter_into_buckets(Arena *arena, const Pairs *sorted, SortEntries *entries);
