// The pairs present, sorted by dissimilarity and partitioned among the ranks in that order. They
// are sorted once: no iteration moves a pair.
#pragma once
#include "base/memory.h"
#include "pairs/pairs.h"

typedef struct {
  Pairs pairs;      // a list
  uint8_t *tied;    // [count + 1]: 1 where a pair's delta equals that of the pair before
  double tolerance; // of a tie (ties.h)
  bool joined;      // some ties hold values that differed by rounding
  bool split;       // other ties seem to be split by rounding beyond the tolerance
} SortedPairs;

// `source` has weight 0 at its missing pairs. Its weights are kept when `weighted`, and its
// dissimilarities when `valued`.
bool sorted_pairs_init(SortedPairs *sorted, Arena *arena, const Pairs *source, size_t ndat,
                       bool weighted, bool valued, double tolerance);

// The end of the tie block that holds `position`, or `count` if that is sooner.
size_t tie_end(const uint8_t *tied, size_t position, size_t count);

// The same among the pairs of all ranks, and where their last tie block begins.
size_t sorted_tie_end(const SortedPairs *sorted, size_t position);
size_t sorted_last_tie(const SortedPairs *sorted);
