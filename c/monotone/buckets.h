// Deals pairs into lots by dissimilarity, so that sorting each lot alone sorts them all. Each rank
// gets its share in one lot, or in several if that is more than one sort can number.
#pragma once
#include "pairs/partition.h"

// Pairs that are not yet sorted. Among equal keys their order counts, and so does that of the
// ranks.
typedef struct {
  size_t count;
  uint64_t *key;
  uint32_t *packed; // as in Pairs: one of these two
  Pair *list;
  double *weight; // or NULL
} SortEntries;

bool entries_new(Arena *arena, size_t count, bool packed, bool weighted, SortEntries *entries);

// How many lots each rank has, and the positions of one among the sorted pairs.
int buckets_per_rank(const Pairs *sorted);
Span bucket_span(const Pairs *sorted, int rank, int bucket);

// Replaces the entries with those of this rank's lots. Of `sorted`, only sizes and ranks are read.
bool scatter_into_buckets(Arena *arena, const Pairs *sorted, SortEntries *entries);
