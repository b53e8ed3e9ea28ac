// Random access to dissimilarities, whether they are stored, in a file, or computed from features.
#pragma once
#include "base/memory.h"
#include "kernels/tile.h"
#include "pairs/pairs.h"

// Anchors are objects, such as landmarks, prepared to be measured against many others in single
// precision. The others come BLOCK_SIZE at a time, one in each vector lane.
typedef struct Anchors Anchors;

typedef struct {
  const Pairs *pairs; // a triangle
  double unit;        // a power of two, by which dissimilarities are divided
  double weight_unit; // the same for the weights; 0 to give every pair present weight 1
  // Each value is the exact one, rounded. Otherwise one from features is good to five digits.
  bool exact;
} Picking;

Anchors *anchors_new(Arena *arena, Picking picking, const int *objects, int count);

// How many doubles a thread needs as `work`.
size_t anchors_work(const Anchors *anchors);

// Whether objects that follow each other are much quicker to measure than scattered ones.
bool prefers_order(const Pairs *pairs);

// Sets delta[anchor][BLOCK_SIZE] for `count` objects, and the first `end` anchors. `weight` is
// alike, or NULL. Both are 0 for a missing pair, for an object with itself, and in spare lanes.
// A value depends on its pair alone. Any thread may call it, with an error of its own.
bool anchors_measure(const Anchors *anchors, const int *objects, int count, int end, float *delta,
                     float *weight, double *work, Error *error);

// The exact values of some pairs of a triangle, on all threads. A missing one has NaN. `weight` is
// set only if the pairs have weights.
bool pick_pairs(const Pairs *pairs, const Pair *list, size_t count, double *delta, double *weight,
                Error *error);
