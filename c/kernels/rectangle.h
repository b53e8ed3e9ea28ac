// Unfolding's pass over a complete table: Σ (target_ij - b_i d_ij)² and its negative gradient. Each
// vector lane has a row of its own.
#pragma once
#include "kernels/kernels.h"
#include "kernels/vector.h"

enum { MOST_IN_REGISTERS = 3 };

typedef struct {
  Vec *row, *neg_grad;  // [ndim]
  Vec *column_gradient; // [ncol][ndim]
  Vec *reciprocal;      // [ncol], of the distances
} Strip;

INLINE Vec square_to(const Rectangle *table, const Vec *row, size_t column, size_t ndim) {
  const double *y = table->x + table->nrow + column;
  Vec square = vec_fill(TINY_SQUARE);
  for (size_t dim = 0; dim < ndim; dim++) {
    Vec difference = row[dim] - y[dim * (table->nrow + table->ncol)];
    square = vec_fma(difference, difference, square);
  }
  return square;
}

// b_i = Σ_j target_ij d_ij / Σ_j d_ij², by which row i's distances fit its targets best.
INLINE Vec best_factors(const Rectangle *table, const double *target, Strip strip, size_t ndim) {
  Vec cross = vec_fill(0), squares = vec_fill(0);
  for (size_t column = 0; column < table->ncol; column++) {
    Vec square = square_to(table, strip.row, column, ndim);
    Vec reciprocal = strip.reciprocal[column] = vec_rsqrt(square);
    cross = vec_fma(vec_load(target + column * PADDING), square * reciprocal, cross);
    squares += square;
  }
  return cross / squares;
}

INLINE Vec pass_strip(const Rectangle *table, size_t first, size_t some, Strip strip, size_t ndim,
                      bool by_row) {
  size_t nobj = table->nrow + table->ncol;
  const double *target = table->target + first / PADDING * PADDING * table->ncol + first % PADDING;
  for (size_t dim = 0; dim < ndim; dim++) {
    strip.row[dim] = vec_load_some(table->x + dim * nobj + first, some);
    strip.neg_grad[dim] = vec_fill(0);
  }
  Vec b = by_row ? best_factors(table, target, strip, ndim) : vec_keep_some(vec_fill(1), some);
  Vec stress = vec_fill(0);
  for (size_t column = 0; column < table->ncol; column++) {
    Vec square = square_to(table, strip.row, column, ndim);
    Vec reciprocal = by_row ? strip.reciprocal[column] : vec_rsqrt(square);
    Vec scaled = b * reciprocal,
        misfit = vec_fnma(scaled, square, vec_load(target + column * PADDING));
    Vec c = scaled * misfit;
    stress = vec_fma(misfit, misfit, stress);
    for (size_t dim = 0; dim < ndim; dim++) {
      Vec difference = strip.row[dim] - table->x[dim * nobj + table->nrow + column];
      Vec *other = &strip.column_gradient[column * ndim + dim];
      strip.neg_grad[dim] = vec_fma(c, difference, strip.neg_grad[dim]);
      *other = vec_fnma(c, difference, *other);
    }
  }
  for (size_t dim = 0; dim < ndim; dim++)
    vec_store_some(table->neg_grad + dim * nobj + first, strip.neg_grad[dim], some);
  if (by_row) vec_store_some(table->factor + first, b, some);
  return stress;
}

INLINE double pass_strips(const Rectangle *original, size_t first, size_t end, Vec *work,
                          size_t ndim) {
  const Rectangle table = *original;
  Vec own[2 * MOST_IN_REGISTERS], stress = vec_fill(0);
  Vec *row = ndim <= MOST_IN_REGISTERS ? own : work + table.ncol * (ndim + 1);
  Strip strip = {row, row + ndim, work, work + table.ncol * ndim};
  for (; first < end; first += LANES) {
    size_t some = end - first < LANES ? end - first : LANES;
    stress += table.factor ? pass_strip(&table, first, some, strip, ndim, true)
                           : pass_strip(&table, first, some, strip, ndim, false);
  }
  return vec_sum(stress);
}

static double rectangle_pass(const Rectangle *table, size_t first, size_t end, double *work) {
  size_t ndim = (size_t)table->ndim, count = table->ncol * ndim;
  Vec *vectors = (Vec *)work;
  memset(vectors, 0, count * sizeof *vectors);
  double stress = ndim == 2   ? pass_strips(table, first, end, vectors, 2)
                  : ndim == 3 ? pass_strips(table, first, end, vectors, 3)
                              : pass_strips(table, first, end, vectors, ndim);
  for (size_t k = 0; k < count; k++) work[k] = vec_sum(vec_load(work + k * LANES));
  return stress;
}
