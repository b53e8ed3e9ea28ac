// Vector loops over plain arrays, for monotone regression and the Cholesky factor.
#pragma once
#include "kernels/kernels.h"
#include "kernels/vector.h"

INLINE Vec weights_at(const double *weight, size_t at, size_t some) {
  return weight ? vec_load_some(weight + at, some) : vec_keep_some(vec_fill(1), some);
}

static Total array_total(const double *value, const double *weight, size_t count) {
  Vec sum = vec_fill(0), mass = vec_fill(0);
  if (!weight) {
    EACH_VECTOR(count, sum += vec_load_some(value + at, some));
    return (Total){vec_sum(sum), (double)count};
  }
  EACH_VECTOR(count, {
    Vec w = vec_load_some(weight + at, some);
    sum = vec_fma(w, vec_load_some(value + at, some), sum);
    mass += w;
  });
  return (Total){vec_sum(sum), vec_sum(mass)};
}

static void array_tails(const double *value, const double *weight, size_t count, double low,
                        double high, Tail tails[2]) {
  Vec zero = vec_fill(0), mass[2] = {zero, zero}, excess[2] = {zero, zero};
  Vec gap[2] = {vec_fill(INFINITY), vec_fill(INFINITY)};
  EACH_VECTOR(count, {
    Vec v = vec_load_some(value + at, some), w = weights_at(weight, at, some);
    UNROLLED for (int side = 0; side < 2; side++) {
      Vec beyond = side ? v - high : low - v;
      Vec counted = vec_keep(mask_at_least(beyond, zero), w);
      mass[side] += counted;
      excess[side] = vec_fma(counted, beyond, excess[side]);
      gap[side] = vec_min(gap[side], vec_abs(beyond)); // spare lanes can only narrow it
    }
  });
  for (int side = 0; side < 2; side++) {
    double least = INFINITY;
    UNROLLED for (int lane = 0; lane < LANES; lane++)
      least = gap[side][lane] < least ? gap[side][lane] : least;
    tails[side] = (Tail){vec_sum(mass[side]), vec_sum(excess[side]), least};
  }
}

static double array_clip(const double *value, const double *weight, size_t count, double shift,
                         double low, double high, double *out) {
  Vec squares = vec_fill(0);
  EACH_VECTOR(count, {
    Vec v = vec_load_some(value + at, some) + shift;
    v = vec_min(vec_max(v, vec_fill(low)), vec_fill(high));
    squares = vec_fma(weights_at(weight, at, some) * v, v, squares);
    vec_store_some(out + at, v, some);
  });
  return vec_sum(squares);
}

static void array_add_scaled(double *to, double factor, const double *from, size_t count) {
  EACH_VECTOR(count, {
    Vec v = vec_load_some(from + at, some);
    vec_store_some(to + at, vec_fma(vec_fill(factor), v, vec_load_some(to + at, some)), some);
  });
}

static void array_dots(const double *const a[4], const double *const b[4], size_t count,
                       double out[4][4]) {
  for (int first = 0; first < 4; first += ROWS) {
    Vec sum[ROWS][4];
    UNROLLED for (int r = 0; r < ROWS; r++) {
      UNROLLED for (int c = 0; c < 4; c++)
        sum[r][c] = vec_fill(0);
    }
    EACH_VECTOR(
        count, UNROLLED for (int c = 0; c < 4; c++) {
          Vec column = vec_load_some(b[c] + at, some);
          UNROLLED for (int r = 0; r < ROWS; r++)
            sum[r][c] = vec_fma(vec_load_some(a[first + r] + at, some), column, sum[r][c]);
        });
    UNROLLED for (int r = 0; r < ROWS; r++) {
      UNROLLED for (int c = 0; c < 4; c++)
        out[first + r][c] = vec_sum(sum[r][c]);
    }
  }
}
