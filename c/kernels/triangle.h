// The passes of kernels.h over a triangle: ROWS rows at a time against a vector of columns.
#pragma once
#include "kernels/kernels.h"
#include "kernels/vector.h"

enum { FUSED_DIMS = 3, TILE = 512 };

// What the compiler specialises a loop for. Always built from constants.
typedef struct {
  PassKind kind;
  int ndim;
  bool weighted;
} Shape;

// Rows `row` to row + ROWS - 1. The pair of row + r and column i is at offset[r] + i.
typedef struct {
  ptrdiff_t row, nobj, offset[ROWS];
  const double *value, *weight, *x;
  double *out;
  size_t stride;
  const uint16_t *label;
  const Interval *table;
  double scale;
} Band;

typedef struct {
  Vec x[ROWS][FUSED_DIMS], neg_grad[ROWS][FUSED_DIMS], stress[2];
} Registers;

// target / d - 1, for PASS_CLIPPED.
INLINE Vec clipped_misfit(const Band *band, int r, ptrdiff_t column, Vec square, bool edge) {
  size_t label[LANES];
  UNROLLED for (ptrdiff_t lane = 0; lane < LANES; lane++) {
    bool live = !edge || (column + lane > band->row + r && column + lane < band->nobj);
    label[lane] = live ? band->label[band->offset[r] + column + lane] : 0;
  }
  Vec even = vec_join((const Duo *)band->table, label),
      odd = vec_join((const Duo *)band->table, label + 1);
  Vec low = vec_firsts(even, odd), high = vec_seconds(even, odd), inverse = vec_rsqrt(square);
  Vec ratio = vec_min(vec_max(low * inverse, vec_fill(1)), high * inverse);
  return vec_keep(mask_at_least(high, low), vec_fma(ratio, vec_fill(band->scale), vec_fill(-1)));
}

// At an `edge`, some lanes lie before the diagonal or past the last object. They get c = 0.
INLINE Vec coefficient(const Band *band, int r, ptrdiff_t column, Vec square, Vec *stress,
                       Shape shape, bool edge) {
  Mask live = mask_range(band->row + r + 1 - column, band->nobj - column);
  ptrdiff_t at = band->offset[r] + column;
  // Rows are too short for the hardware prefetcher, so the next band's are prefetched here.
  size_t ahead = ROWS * (size_t)(band->nobj - band->row);
  if (shape.weighted) __builtin_prefetch(doubles_on(band->weight + at, ahead), 0, 2);
  Vec misfit;
  if (shape.kind == PASS_CLIPPED) {
    __builtin_prefetch(doubles_on(band->label + at, ahead * sizeof(uint16_t) / sizeof(double)), 0,
                       2);
    misfit = clipped_misfit(band, r, column, square, edge);
  } else {
    __builtin_prefetch(doubles_on(band->value + at, ahead), 0, 2);
    Vec value = edge ? vec_load_masked(band->value + at, live) : vec_load(band->value + at);
    if (shape.kind == PASS_PRODUCT) return value;
    if (shape.kind == PASS_SQUARES) return value * value;
    misfit = vec_fma(value, vec_rsqrt(square), vec_fill(-1));
  }
  Vec c = misfit;
  if (shape.weighted)
    c *= edge ? vec_load_masked(band->weight + at, live) : vec_load(band->weight + at);
  else if (edge) c = vec_keep(live, c);
  if (shape.kind != PASS_GRADIENT) *stress = vec_fma(c, misfit * square, *stress);
  return c;
}

INLINE void fused_step(const Band *band, ptrdiff_t column, Registers *rows, Shape shape,
                       bool edge) {
  Vec x[FUSED_DIMS], out[FUSED_DIMS];
  UNROLLED for (int dim = 0; dim < shape.ndim; dim++) {
    x[dim] = vec_load(band->x + dim * band->stride + column);
    out[dim] = vec_load(band->out + dim * band->stride + column);
  }
  UNROLLED for (int r = 0; r < ROWS; r++) {
    Vec difference[FUSED_DIMS], square = vec_fill(TINY_SQUARE);
    UNROLLED for (int dim = 0; dim < shape.ndim; dim++) {
      difference[dim] = rows->x[r][dim] - x[dim];
      square = vec_fma(difference[dim], difference[dim], square);
    }
    Vec c = coefficient(band, r, column, square, &rows->stress[r % 2], shape, edge);
    UNROLLED for (int dim = 0; dim < shape.ndim; dim++) {
      // One product and two sums leave more room in the multipliers than two fused operations.
      bool apart = shape.kind == PASS_GRADIENT && SPARE_ADDERS;
      Vec neg_grad = c * difference[dim];
      rows->neg_grad[r][dim] = apart ? rows->neg_grad[r][dim] + neg_grad
                                     : vec_fma(c, difference[dim], rows->neg_grad[r][dim]);
      out[dim] = apart ? out[dim] - neg_grad : vec_fnma(c, difference[dim], out[dim]);
    }
  }
  UNROLLED for (int dim = 0; dim < shape.ndim; dim++)
    vec_store(band->out + dim * band->stride + column, out[dim]);
}

// Up to FUSED_DIMS dimensions of a band, over the columns [column, end), in registers.
INLINE double fused_band(Band band, ptrdiff_t column, ptrdiff_t end, Shape shape) {
  Registers rows;
  rows.stress[0] = rows.stress[1] = vec_fill(0);
  UNROLLED for (int r = 0; r < ROWS; r++) {
    UNROLLED for (int dim = 0; dim < shape.ndim; dim++) {
      rows.x[r][dim] = vec_fill(band.x[dim * band.stride + band.row + r]);
      rows.neg_grad[r][dim] = vec_fill(0);
    }
  }
  for (; column < band.row + ROWS && column < end; column += LANES)
    fused_step(&band, column, &rows, shape, true);
  for (; column + LANES <= end; column += LANES) fused_step(&band, column, &rows, shape, false);
  if (column < end) fused_step(&band, column, &rows, shape, true);
  UNROLLED for (int r = 0; r < ROWS; r++) {
    UNROLLED for (int dim = 0; dim < shape.ndim; dim++)
      band.out[dim * band.stride + band.row + r] += vec_sum(rows.neg_grad[r][dim]);
  }
  return vec_sum(rows.stress[0] + rows.stress[1]);
}

// A product is separate in each dimension, so any number goes in groups.
INLINE double grouped_band(Band band, ptrdiff_t column, ptrdiff_t end, Shape shape) {
  double stress = 0;
  for (int left = shape.ndim; left > 0; left -= FUSED_DIMS) {
    if (left == 1) stress = fused_band(band, column, end, (Shape){shape.kind, 1, shape.weighted});
    else if (left == 2)
      stress = fused_band(band, column, end, (Shape){shape.kind, 2, shape.weighted});
    else stress = fused_band(band, column, end, (Shape){shape.kind, 3, shape.weighted});
    if (left <= FUSED_DIMS) break;
    band.x += FUSED_DIMS * band.stride;
    band.out += FUSED_DIMS * band.stride;
  }
  return stress;
}

static void product_band(const Band *band, ptrdiff_t column, ptrdiff_t end, int ndim) {
  grouped_band(*band, column, end, (Shape){PASS_PRODUCT, ndim, false});
}

INLINE void tile_step(const Band *band, ptrdiff_t column, double *tile, Vec *stress, Shape shape,
                      bool edge) {
  Vec square[ROWS];
  UNROLLED for (int r = 0; r < ROWS; r++)
    square[r] = vec_fill(TINY_SQUARE);
  for (int dim = 0; dim < shape.ndim; dim++) {
    const double *x = band->x + dim * band->stride;
    UNROLLED for (int r = 0; r < ROWS; r++) {
      Vec difference = x[band->row + r] - vec_load(x + column);
      square[r] = vec_fma(difference, difference, square[r]);
    }
  }
  UNROLLED for (int r = 0; r < ROWS; r++)
    vec_store(tile + (ptrdiff_t)r * TILE,
              coefficient(band, r, column, square[r], stress, shape, edge));
}

// Stress in many dimensions: a tile of coefficients first, then a product with it.
INLINE double tiled_band(Band band, ptrdiff_t first, Shape shape) {
  _Alignas(Vec) double tile[ROWS * TILE];
  Vec stress = vec_fill(0);
  Band product = band;
  product.value = tile;
  for (; first < band.nobj; first += TILE) {
    ptrdiff_t end = first + TILE < band.nobj ? first + TILE : band.nobj;
    for (ptrdiff_t column = first; column < end; column += LANES) {
      if (column < band.row + ROWS || column + LANES > end)
        tile_step(&band, column, tile + (column - first), &stress, shape, true);
      else tile_step(&band, column, tile + (column - first), &stress, shape, false);
    }
    for (int r = 0; r < ROWS; r++) product.offset[r] = (ptrdiff_t)r * TILE - first;
    product_band(&product, first, end, shape.ndim);
  }
  return vec_sum(stress);
}

INLINE double stress_band(const Band *band, ptrdiff_t column, Shape shape) {
  return shape.ndim <= FUSED_DIMS ? grouped_band(*band, column, band->nobj, shape)
                                  : tiled_band(*band, column, shape);
}

static double triangle_pass(const Pass *pass, size_t first, size_t end, double *out) {
  int nobj = pass->pairs->nobj, ndim = pass->ndim;
  Band band = {.nobj = nobj,
               .value = pass->value,
               .weight = pass->weight,
               .x = pass->x,
               .stride = pass->stride,
               .label = pass->label,
               .table = pass->table,
               .scale = pass->scale};
  band.out = out;
  double stress = 0;
  for (int row = (int)first; row < (int)end; row += ROWS) {
    band.row = row;
    for (int r = 0; r < ROWS; r++)
      band.offset[r] = row + r < nobj ? (ptrdiff_t)triangle_start(nobj, row + r) - row - r - 1 : 0;
    ptrdiff_t column = (ptrdiff_t)(row + 1) / LANES * LANES;
    if (pass->kind == PASS_PRODUCT) product_band(&band, column, nobj, ndim);
    else if (pass->kind == PASS_SQUARES)
      grouped_band(band, column, nobj, (Shape){PASS_SQUARES, ndim, false});
    else if (pass->kind == PASS_GRADIENT)
      stress_band(&band, column, (Shape){PASS_GRADIENT, ndim, false});
    else if (pass->kind == PASS_CLIPPED)
      stress += pass->weight ? stress_band(&band, column, (Shape){PASS_CLIPPED, ndim, true})
                             : stress_band(&band, column, (Shape){PASS_CLIPPED, ndim, false});
    else if (pass->weight) stress += stress_band(&band, column, (Shape){PASS_STRESS, ndim, true});
    else stress += stress_band(&band, column, (Shape){PASS_STRESS, ndim, false});
  }
  return stress;
}
