// Private to ties.c and partitioned_ties.c. A chain is a range of sorted keys, each at most 1 +
// step times the one before (single linkage). A tie is a chain that is narrow and dense.
#pragma once
#include "parallel/sort.h"

#define FINER 8 // a chain that is no tie is split again with a step so much smaller

typedef struct {
  size_t first, end;
  uint64_t low, high;
  double below, above; // the gaps to its neighbours; infinite without one
} Chain;

static inline bool is_linked(uint64_t low, uint64_t high, double step) {
  return value_of(high) <= value_of(low) * (1 + step);
}

// How many gaps between neighbouring keys are within the tolerance, and within 100 times it.
typedef struct {
  uint64_t within, near;
} Closeness;

void closeness_add(Closeness *closeness, const uint64_t *keys, size_t count, double tolerance);

typedef struct {
  uint64_t *keys;
  size_t first, end;
  double tolerance;
  Closeness closeness; // of the data as a whole
  bool open;           // other keys may lie beyond the ends, so chains there are not judged
  size_t changed;
  uint64_t before; // the key before the chain in hand, as it was given
} Joining;

bool is_tie(const Joining *joining, Chain chain);
void join_chains(Joining *joining, size_t first, size_t limit, double step);
