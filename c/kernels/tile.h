// The pairs between two blocks of objects, in single precision: the unit of work of --fast. The
// objects of one block are in vector lanes, and those of the other are rows.
#pragma once
#include <stdint.h>

enum { BLOCK_SIZE = 32, TILE_SIZE = BLOCK_SIZE * BLOCK_SIZE };

typedef enum {
  TILE_ROUGH,    // both negative gradients, to three digits
  TILE_FINE,     // both negative gradients in full, and the sums
  TILE_ONE_SIDE, // the lanes' negative gradient alone, to three digits
  TILE_SCORED    // the same, and the lanes' misfits
} TileKind;

// Arrays over the objects of a block are [dimension][BLOCK_SIZE].
typedef struct {
  const float *x, *mass;
  float *neg_grad; // set to Σ mass' w (target / d - 1) (x - x') over the other side
} TileSide;

typedef struct {
  int ndim;
  const float *target, *weight; // [row][lane]; weight may be NULL
  TileSide lanes, rows;
  float *misfit;  // [BLOCK_SIZE]: set to the sum over the rows of their mass × w (target - d)²
  double sums[2]; // of w (target - d)² and w target², with both masses
} Tile;

// A table of disparities by dissimilarity. It is indexed by a float's leading bits, so its
// intervals have a nearly constant relative width.
typedef struct {
  int32_t first, last; // the bits of the lowest and the highest dissimilarity in the table
  int shift;
  const float *low, *high; // a pair's disparity is scale × its distance, clipped to these
  float scale;             // with `high` NULL it is simply `low`
} Lookup;
