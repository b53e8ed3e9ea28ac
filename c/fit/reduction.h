// Adds up a vector from each chunk of the pairs, over all threads and ranks. The chunks are added
// in pairs, those sums in pairs, and so on: a tree that gives the same bits whoever has which
// chunk.
#pragma once
#include "pairs/partition.h"
#include "parallel/parallel.h"

// Adds the chunk's part to `out`, which is zeroed.
typedef void Summand(void *context, int chunk, double *out);

// Vectors are a multiple of SUMMING_GRAIN long. Besides those of a batch of chunks, the sums that
// still lack a partner need room: two for each level of the tree.
enum { SUMMING_GRAIN = 8, MOST_VECTORS = MOST_THREADS + 2 * 32 };

typedef struct {
  Ranks ranks;
  int chunks;
  Span own;
  int batch, vectors;
  double *memory; // [vectors][length]
} Summing;

// For vectors up to this long. Set `memory` afterwards.
Summing summing_for(const Pairs *pairs, size_t length);
bool summing_init(Summing *summing, Arena *arena, const Pairs *pairs, size_t length);

// The total is in the summing's memory.
double *summing_run(const Summing *summing, size_t length, Summand *summand, void *context);
