// The landmarks: the objects that --fast fits against each other. They come in blocks of
// BLOCK_SIZE, and the pairs between two blocks are a tile (kernels/tile.h).
#pragma once
#include "base/memory.h"
#include "kernels/kernels.h"

// The last block is filled up with objects of mass 0.
typedef struct {
  int count, blocks;
  int *objects;          // [count], in random order
  float *mass;           // per landmark: its sampling weight, with mean 1
  float *preconditioner; // per landmark: 1 / its mean weight in a tile, or 0 if it is held
  float *delta;          // the tiles of blocks a >= b: [row in b][lane in a]
  float *weight;
  double norm;   // the sum of w delta², with both masses
  double spread; // a typical dissimilarity: their root mean square
} Landmarks;

bool landmarks_init(Landmarks *landmarks, Arena *arena, int count, bool weighted);

static inline bool can_move(const Landmarks *landmarks, int landmark) {
  return landmarks->preconditioner[landmark] > 0;
}

static inline size_t landmark_tile(int a, int b) {
  return ((size_t)a * (size_t)(a + 1) / 2 + (size_t)b) * TILE_SIZE;
}

// The position in `delta` and `weight` of the pair of landmarks i and j.
static inline size_t landmark_pair(int i, int j) {
  int high = MAX(i, j), low = MIN(i, j);
  return landmark_tile(high / BLOCK_SIZE, low / BLOCK_SIZE) +
         (size_t)(low % BLOCK_SIZE * BLOCK_SIZE + high % BLOCK_SIZE);
}

// Once the masses and tiles are filled: sets the rest.
bool landmarks_finish(Landmarks *landmarks, Error *error);

// The preconditioner of an object whose pairs weigh `total` in all, and `most` in its heaviest
// tile. Times one tile's negative gradient, it estimates the object's Guttman step.
float preconditioner_for(double total, double most, int blocks);
