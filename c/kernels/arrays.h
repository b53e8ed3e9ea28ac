// Vector loops over plain arrays, for isotonic regression and dense matrices.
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

static void array_reflect(double *const rows[4], size_t first, const double *v, const double *w,
                          const double *x, double *product) {
  for (size_t i = first; i < first + 4; i += ROWS) {
    double *row[ROWS];
    Vec own_v[ROWS], own_w[ROWS], own_x[ROWS], sum[ROWS];
    UNROLLED for (int r = 0; r < ROWS; r++) {
      row[r] = rows[i - first + r], sum[r] = vec_fill(0);
      own_v[r] = vec_fill(v[i + r]), own_w[r] = vec_fill(w[i + r]), own_x[r] = vec_fill(x[i + r]);
    }
    EACH_VECTOR(first, {
      Vec some_v = vec_load_some(v + at, some), some_w = vec_load_some(w + at, some);
      Vec some_x = vec_load_some(x + at, some), out = vec_load_some(product + at, some);
      UNROLLED for (int r = 0; r < ROWS; r++) {
        Vec value = vec_load_some(row[r] + at, some);
        value = vec_fnma(own_v[r], some_w, vec_fnma(own_w[r], some_v, value));
        vec_store_some(row[r] + at, value, some);
        sum[r] = vec_fma(value, some_x, sum[r]);
        out = vec_fma(value, own_x[r], out);
      }
      vec_store_some(product + at, out, some);
    });
    UNROLLED for (int r = 0; r < ROWS; r++)
      product[i + r] += vec_sum(sum[r]);
  }
}
