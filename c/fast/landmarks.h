// The objects that --fast fits against each other, in blocks, with their pairs in tiles.
#pragma once
#include "base/memory.h"
#include "kernels/kernels.h"

// The last block is filled up with objects of mass 0.
typedef struct {
  int count, blocks;
  int *objects;          // [count], in random order
  float *mass;           // per object: how many it stands for, with mean 1
  float *preconditioner; // per object: turns the pull of one tile into a plain step
  float *delta;          // the tiles of blocks a >= b: [row in b][lane in a]
  float *weight;
  double norm;   // the sum of w delta², with both masses
  double spread; // a typical dissimilarity
} Landmarks;

bool landmarks_init(Landmarks *landmarks, Arena *arena, int count, bool weighted);

static inline size_t landmark_tile(int a, int b) {
  return ((size_t)a * (size_t)(a + 1) / 2 + (size_t)b) * TILE_SIZE;
}

// Where the pair of two different objects is, by their places in the core.
static inline size_t landmark_pair(int i, int j) {
  int high = MAX(i, j), low = MIN(i, j);
  return landmark_tile(high / BLOCK_SIZE, low / BLOCK_SIZE) +
         (size_t)(low % BLOCK_SIZE * BLOCK_SIZE + high % BLOCK_SIZE);
}

// Once the masses and tiles are filled: sets the rest.
bool landmarks_finish(Landmarks *landmarks, Error *error);

// The gain of an object whose pairs weigh so much in all, and at most so much in one tile.
float preconditioner_for(double total, double most, int blocks);
