// The landmarks' coordinates, and their stress and its gradient from a pass over all tiles:
//
//   stress = Σ m_i m_j w (dhat - d)² / Σ m_i m_j w delta²,
//   neg_grad_i = Σ_j m_j w (dhat / d - 1) (x_i - x_j),   where m is the mass.
#pragma once
#include "base/random.h"
#include "fast/landmarks.h"

typedef struct DisparityTable DisparityTable; // disparity_table.h

// Arrays are [block][ndim + 1][BLOCK_SIZE]. The extra dimension lets objects pass each other early
// in a fit, and is then squeezed: shrunk gradually to zero.
typedef struct {
  const Landmarks *landmarks;
  int ndim;
  int active;          // the dimensions in use
  size_t stride, size; // of a block, and of all
  float *x, *velocity, *neg_grad;
  float *partial; // [chunks][size]
  int chunks;
  int *block_order;      // the blocks, as SGD last shuffled them
  DisparityTable *table; // or NULL, in a numerical fit
  const Lookup *lookup;  // the kernels' view of `table`
  Random random;
  double learning_rate; // of SGD, before it decays
} Map;

bool map_init(Map *map, Arena *arena, const Landmarks *landmarks, int ndim);

static inline float *map_at(const Map *map, float *array, int object, int dim) {
  return array + (size_t)(object / BLOCK_SIZE) * map->stride + (size_t)dim * BLOCK_SIZE +
         object % BLOCK_SIZE;
}

// Sets the negative gradients of blocks a >= b from their tile alone. Returns the tile's sums.
Tile map_tile(const Map *map, int a, int b, TileKind kind, float *neg_grad_a, float *neg_grad_b);

// Sets `neg_grad` from all tiles. With TILE_FINE it returns stress, which is off by a constant if
// disparities are clipped.
double map_pass(Map *map, TileKind kind);

// Starts to use the extra dimension, with random values up to `height` typical dissimilarities.
void map_lift(Map *map, double height);
