// Passes over a tile: each row's object against a vector of the lanes' objects.
#pragma once
#include <stdbool.h>

#include "kernels/singles.h"
#include "kernels/tile.h"

enum { TILE_DIMS = 4 };    // that go through in one loop
#define TINY_SINGLE 1e-30F // as TINY_SQUARE

// What the compiler specialises a loop for.
typedef struct {
  TileKind kind;
  int ndim;
  bool weighted;
  bool known; // the tile's squared distances have been found before
} TileShape;

// The squared distances, in any number of dimensions.
static void tile_squares(const Tile *tile, float *squares) {
  enum { ROWS_AT_ONCE = 8 };
  for (int lane = 0; lane < BLOCK_SIZE; lane += SINGLES)
    for (int first = 0; first < BLOCK_SIZE; first += ROWS_AT_ONCE) {
      Floats square[ROWS_AT_ONCE];
      UNROLLED for (int r = 0; r < ROWS_AT_ONCE; r++)
        square[r] = floats_fill(TINY_SINGLE);
      for (int at = 0; at < tile->ndim * BLOCK_SIZE; at += BLOCK_SIZE) {
        UNROLLED for (int r = 0; r < ROWS_AT_ONCE; r++) {
          Floats difference = floats_load(tile->lanes.x + at + lane) - tile->rows.x[at + first + r];
          square[r] = floats_fma(difference, difference, square[r]);
        }
      }
      UNROLLED for (int r = 0; r < ROWS_AT_ONCE; r++)
        floats_store(squares + (first + r) * BLOCK_SIZE + lane, square[r]);
    }
}

// One vector of lanes against all rows, in the dimensions from `dim0` on.
INLINE void tile_strip(Tile *tile, int lane, int dim0, const float *squares,
                       Floats row_gradient[][BLOCK_SIZE], TileShape shape) {
  const float *target = tile->target + lane, *weight = shape.weighted ? tile->weight + lane : NULL;
  const float *row_x = tile->rows.x + dim0 * BLOCK_SIZE, *row_mass = tile->rows.mass;
  Floats x[TILE_DIMS], neg_grad[TILE_DIMS], mass = floats_load(tile->lanes.mass + lane);
  Floats misfit = {0}, norm = {0}, against = -mass;
  UNROLLED for (int dim = 0; dim < shape.ndim; dim++)
    x[dim] = floats_load(tile->lanes.x + (dim0 + dim) * BLOCK_SIZE + lane),
    neg_grad[dim] = (Floats){0};
  _Pragma("GCC unroll 2") for (int row = 0; row < BLOCK_SIZE; row++) {
    Floats difference[TILE_DIMS], square = floats_fill(TINY_SINGLE);
    UNROLLED for (int dim = 0; dim < shape.ndim; dim++) {
      difference[dim] = x[dim] - row_x[dim * BLOCK_SIZE + row];
      square = floats_fma(difference[dim], difference[dim], square);
    }
    if (shape.known) square = floats_load(squares + row * BLOCK_SIZE + lane);
    Floats root = shape.kind == TILE_FINE ? floats_rsqrt(square) : floats_rough_rsqrt(square);
    Floats t = floats_load(target + row * BLOCK_SIZE), ratio = floats_fma(t, root, floats_fill(-1));
    Floats w = shape.weighted ? floats_load(weight + row * BLOCK_SIZE) : floats_fill(1);
    Floats c = shape.weighted ? ratio * w : ratio, on_lane = c * row_mass[row],
           on_row = c * against;
    if (shape.kind == TILE_FINE || shape.kind == TILE_SCORED)
      misfit = floats_fma(on_lane, ratio * square, misfit);
    if (shape.kind == TILE_FINE) norm = floats_fma(w * t * row_mass[row], t, norm);
    UNROLLED for (int dim = 0; dim < shape.ndim; dim++) {
      neg_grad[dim] = floats_fma(on_lane, difference[dim], neg_grad[dim]);
      if (shape.kind <= TILE_FINE)
        row_gradient[dim][row] =
            floats_fma(on_row, difference[dim], lane ? row_gradient[dim][row] : (Floats){0});
    }
  }
  UNROLLED for (int dim = 0; dim < shape.ndim; dim++)
    floats_store(tile->lanes.neg_grad + (dim0 + dim) * BLOCK_SIZE + lane, neg_grad[dim]);
  if (shape.kind == TILE_SCORED) floats_store(tile->misfit + lane, misfit);
  for (int k = 0; shape.kind == TILE_FINE && !dim0 && k < SINGLES; k++)
    tile->sums[0] += misfit[k] * mass[k], tile->sums[1] += norm[k] * mass[k];
}

INLINE void tile_dims(Tile *tile, int dim0, const float *squares, TileShape shape) {
  Floats row_gradient[TILE_DIMS][BLOCK_SIZE];
  tile_strip(tile, 0, dim0, squares, row_gradient,
             shape); // which sets the rows' neg_grad; the others add to it
  for (int lane = SINGLES; lane < BLOCK_SIZE; lane += SINGLES)
    tile_strip(tile, lane, dim0, squares, row_gradient, shape);
  for (int dim = 0; shape.kind <= TILE_FINE && dim < shape.ndim; dim++)
    for (int row = 0; row < BLOCK_SIZE; row += SINGLES)
      floats_store(tile->rows.neg_grad + (dim0 + dim) * BLOCK_SIZE + row,
                   floats_sums(row_gradient[dim] + row));
}

INLINE void tile_shaped(Tile *tile, TileKind kind, bool weighted) {
  int ndim = tile->ndim;
  if (ndim == 1) tile_dims(tile, 0, NULL, (TileShape){kind, 1, weighted, false});
  else if (ndim == 2) tile_dims(tile, 0, NULL, (TileShape){kind, 2, weighted, false});
  else if (ndim == 3) tile_dims(tile, 0, NULL, (TileShape){kind, 3, weighted, false});
  else {
    float squares[TILE_SIZE];
    tile_squares(tile, squares);
    // The last group overlaps the one before, and gives the same gradients again.
    for (int dim = 0; dim < ndim; dim += TILE_DIMS)
      tile_dims(tile, dim + TILE_DIMS < ndim ? dim : ndim - TILE_DIMS, squares,
                (TileShape){kind, TILE_DIMS, weighted, true});
  }
}

INLINE void tile_of_kind(Tile *tile, TileKind kind) {
  if (tile->weight) tile_shaped(tile, kind, true);
  else tile_shaped(tile, kind, false);
}

static void tile_pass(Tile *tile, TileKind kind) {
  tile->sums[0] = tile->sums[1] = 0;
  if (kind == TILE_ROUGH) tile_of_kind(tile, TILE_ROUGH);
  else if (kind == TILE_FINE) tile_of_kind(tile, TILE_FINE);
  else if (kind == TILE_ONE_SIDE) tile_of_kind(tile, TILE_ONE_SIDE);
  else tile_of_kind(tile, TILE_SCORED);
}

// Plain loads are quicker than gather instructions on many CPUs, and than filling a vector's lanes.
// `volatile` keeps the compiler from doing either.
__attribute__((noinline)) static void look_up_cells(const float *table, const uint32_t *cells,
                                                    volatile float *out) {
  UNROLLED for (int at = 0; at < TILE_SIZE; at++)
    out[at] = table[cells[at]];
}

static void tile_look_up(const Lookup *original, const Tile *tile, float *out) {
  const Lookup lookup = *original;
  Floats first = (Floats)(lookup.first - (Ints){0}), last = (Floats)(lookup.last - (Ints){0});
  uint32_t cells[TILE_SIZE];
  for (int at = 0; at < TILE_SIZE; at += SINGLES) {
    Floats delta = floats_min(floats_max(floats_load(tile->target + at), first), last);
    Ints cell = ((Ints)delta - lookup.first) >> lookup.shift;
    memcpy(cells + at, &cell, sizeof cell);
  }
  look_up_cells(lookup.low, cells, out);
  if (!lookup.high) return;
  float high[TILE_SIZE], squares[TILE_SIZE];
  look_up_cells(lookup.high, cells, high);
  tile_squares(tile, squares);
  for (int at = 0; at < TILE_SIZE; at += SINGLES) {
    Floats d = floats_max(floats_sqrt(floats_load(squares + at)), floats_load(out + at));
    floats_store(out + at, lookup.scale * floats_min(d, floats_load(high + at)));
  }
}
