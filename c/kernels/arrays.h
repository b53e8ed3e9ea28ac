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

INLINE size_t keep_near(const double *value, const double *weight, size_t count,
                        const double bounds[2], double margin, double *kept, double *kept_weight,
                        Distant *distant) {
  double low = bounds[0], high = bounds[1], reach[2] = {margin * fabs(low), margin * fabs(high)};
  Vec zero = vec_fill(0), mass[2] = {zero, zero}, excess[2] = {zero, zero}, squares = zero;
  size_t near = 0;
  EACH_VECTOR(count, {
    Vec v = vec_load_some(value + at, some), w = weights_at(weight, at, some);
    Mask outside[2], inside[2];
    UNROLLED for (int side = 0; side < 2; side++) {
      Vec beyond = side ? v - high : low - v;
      outside[side] = mask_at_least(beyond, vec_fill(reach[side]));
      inside[side] = mask_at_least(vec_fill(-reach[side]), beyond);
      Vec counted = vec_keep(outside[side], w);
      mass[side] += counted;
      excess[side] = vec_fma(counted, beyond, excess[side]);
    }
    Mask between = inside[0] & inside[1];
    squares = vec_fma(vec_keep(between, w * v), v, squares);
    unsigned lanes = ~mask_bits(outside[0] | outside[1] | between) & ((1U << some) - 1);
    vec_store_some(kept + near, vec_compress(lanes, v), some);
    if (weight) vec_store_some(kept_weight + near, vec_compress(lanes, w), some);
    near += (size_t)__builtin_popcount(lanes);
  });
  for (int side = 0; side < 2; side++)
    distant->tails[side] = (Tail){vec_sum(mass[side]), vec_sum(excess[side]), 0};
  distant->squares = vec_sum(squares);
  return near;
}

static size_t array_keep_near(const double *value, const double *weight, size_t count,
                              const double bounds[2], double margin, double *kept,
                              double *kept_weight, Distant *distant) {
  return weight ? keep_near(value, weight, count, bounds, margin, kept, kept_weight, distant)
                : keep_near(value, NULL, count, bounds, margin, kept, NULL, distant);
}

static double array_shortfall(const double *value, const double *weight, size_t count,
                              double level) {
  Vec sum = vec_fill(0);
  EACH_VECTOR(count, {
    Vec below = vec_max(level - vec_load_some(value + at, some), vec_fill(0));
    sum = vec_fma(weights_at(weight, at, some), below, sum);
  });
  return vec_sum(sum);
}

// A value's place is the number of smaller ones, which takes no branch to count.
INLINE void sort_block(const double *value, const double *weight, size_t count, double *sorted,
                       double *sorted_weight) {
  uint8_t taken[LONG_TIE] = {0}; // by equal values
  for (size_t at = 0; at < count; at += 2 * (size_t)LANES) {
    size_t some = count - at < 2 * (size_t)LANES ? count - at : 2 * (size_t)LANES;
    Vec own[2] = {vec_load_some(value + at, some), vec_fill(0)};
    if (some > LANES) own[1] = vec_load_some(value + at + LANES, some - LANES);
    Counts smaller[2] = {{0}, {0}};
    for (size_t other = 0; other < count; other++) {
      UNROLLED for (int half = 0; half < 2; half++)
        smaller[half] = count_if_above(smaller[half], own[half], vec_fill(value[other]));
    }
    long long places[2 * LANES];
    memcpy(places, smaller, sizeof places);
    for (size_t k = 0; k < some; k++) {
      size_t place = (size_t)places[k] + taken[places[k]]++;
      sorted[place] = value[at + k];
      if (weight) sorted_weight[place] = weight[at + k];
    }
  }
}

static void array_sort_ties(const double *value, const double *weight, const uint8_t *tied,
                            size_t count, double *sorted, double *sorted_weight) {
  EACH_VECTOR(count, {
    vec_store(sorted + at, vec_load_some(value + at, some));
    if (weight) vec_store(sorted_weight + at, vec_load_some(weight + at, some));
  });
  for (size_t first = 0, end; first < count; first = end) {
    const uint8_t *next =
        tied[first + 1] ? tied + first + 1 : memchr(tied + first, 1, count - first);
    if (!next) return;
    first = (size_t)(next - tied) - 1;
    for (end = first + 2; tied[end];) end++;
    if (end - first > 2) {
      sort_block(value + first, weight ? weight + first : NULL, end - first, sorted + first,
                 sorted_weight + first);
      continue;
    }
    size_t last = end - 1, swap = value[last] < value[first];
    sorted[first] = value[first + swap], sorted[last] = value[last - swap];
    if (weight)
      sorted_weight[first] = weight[first + swap], sorted_weight[last] = weight[last - swap];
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
