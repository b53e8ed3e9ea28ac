// A tree reduction: adds up a vector from each chunk of the pairs, over all threads and ranks. The
// binary tree depends on the number of chunks alone, so the bits do not depend on who has which.
#pragma once
#include "pairs/partition.h"
#include "parallel/parallel.h"

// Adds the chunk's part to `out`, which is zeroed.
typedef void Summand(void *context, int chunk, double *out);

// Vectors are a multiple of REDUCTION_GRAIN long. Besides those of a batch of chunks, the sums that
// still lack a partner need room: two for each level of the tree.
enum { REDUCTION_GRAIN = 8, MOST_VECTORS = MOST_THREADS + 2 * 32 };

typedef struct {
  Ranks ranks;
  int chunks;
  Span own;
  int batch, vectors;
  double *memory; // [vectors][length]
} Reduction;

// For vectors up to this long. Set `memory` afterwards.
Reduction reduction_for(const Pairs *pairs, size_t length);
bool reduction_init(Reduction *reduction, Arena *arena, const Pairs *pairs, size_t length);

// The total that it returns is in the reduction's memory.
double *reduction_run(const Reduction *reduction, size_t length, Summand *summand, void *context);
