// Coordinates of the core, and passes over all its tiles.
#pragma once
#include "base/random.h"
#include "fast/landmarks.h"

typedef struct DisparityTable DisparityTable; // disparity_table.h

// Arrays are [block][ndim + 1][BLOCK_SIZE]: there is room for a dimension to be squeezed away.
typedef struct {
  const Landmarks *landmarks;
  int ndim;
  int active;          // the dimensions in use
  size_t stride, size; // of a block, and of all
  float *x, *velocity, *neg_grad;
  float *partial; // [chunks][size]
  int chunks;
  int *scatter;          // [blocks]
  DisparityTable *table; // or NULL, in a numerical fit
  const Lookup *lookup;  // its table
  Random random;
  double learning_rate; // the largest size of a step
} Map;

bool map_init(Map *map, Arena *arena, const Landmarks *landmarks, int ndim);

static inline float *map_at(const Map *map, float *array, int object, int dim) {
  return array + (size_t)(object / BLOCK_SIZE) * map->stride + (size_t)dim * BLOCK_SIZE +
         object % BLOCK_SIZE;
}

// Sets the pulls of blocks a >= b on each other, in the arrays given. Returns the tile's sums.
Tile map_tile(const Map *map, int a, int b, TileKind kind, float *neg_grad_a, float *neg_grad_b);

// Sets `neg_grad` from all tiles. With TILE_FINE it returns stress, but for a constant where an
// ordinal fit has ties.
double map_pass(Map *map, TileKind kind);

// Gives the dimension after the last random values of this size, and takes it into use.
void map_lift(Map *map, double height);
