// The loops of float_metric.h.
#pragma once
#include "kernels/float_metric.h"
#include "kernels/singles.h"

#define TINY_SIZE 1e-28F // below it, terms may have underflowed

enum { ACROSS = 2, GROUP_SUMS = GROUP_SIZE * ACROSS, BLOCK_VECTORS = BLOCK_SIZE / SINGLES };

enum { RUN = 64 }; // terms that are summed by themselves, as one long sum would round too much

#define EACH_SUM _Pragma("GCC unroll 12") for (int k = 0; k < GROUP_SUMS; k++)

INLINE Floats floats_abs(Floats v) { return (Floats)((Ints)v & INT32_MAX); }

// Floats that are not negative are in the order of their bits, and whole numbers leave the adders
// free.
INLINE Floats amounts_min(Floats a, Floats b) {
#if defined(KERNEL_avx2)
  return (Floats)_mm256_min_epi32((__m256i)a, (__m256i)b);
#else
  return floats_min(a, b);
#endif
}

// With both sizes, what two objects share gives what parts them.
INLINE Floats add_shared(Formula formula, Floats sum, Floats a, Floats b) {
  return is_of_squares(formula) ? floats_fma(a, b, sum) : sum + amounts_min(a, b);
}

INLINE Floats add_apart(Formula formula, Floats sum, Floats a, Floats b) {
  return is_of_squares(formula) ? floats_fma(a - b, a - b, sum) : sum + floats_abs(a - b);
}

// The result, or -1 where `apart` is less than the `trusted` share of the sizes.
INLINE Floats float_metric_value(Formula formula, float factor, Floats apart, Floats sizes,
                                 float trusted) {
  Floats value = formula == ROOT_OF_SQUARES   ? floats_sqrt(apart)
                 : formula == HALF_OF_SQUARES ? apart * 0.5F
                 : formula == GAPS_BY_SUMS    ? apart / sizes
                 : formula == GAPS_BY_LARGER  ? apart / ((sizes + apart) * 0.5F)
                                              : apart;
  Floats least = floats_fma(sizes, floats_fill(trusted), floats_fill(TINY_SIZE));
  return floats_select(apart < least, floats_fill(-1), value * factor);
}

INLINE void sum_run(Formula formula, bool shared, const float *lanes, const float *group, int count,
                    Floats sums[GROUP_SUMS]) {
  EACH_SUM sums[k] = (Floats){0};
  for (const float *end = group + count * GROUP_SIZE; group < end; group += GROUP_SIZE) {
    EACH_SUM {
      Floats a = floats_load(lanes + k % ACROSS * SINGLES), b = floats_fill(group[k / ACROSS]);
      sums[k] = shared ? add_shared(formula, sums[k], a, b) : add_apart(formula, sums[k], a, b);
    }
    lanes += BLOCK_SIZE;
  }
}

INLINE void sum_group(Formula formula, bool shared, const FloatMetric *float_metric,
                      const float *group, int lane, Floats sums[GROUP_SUMS]) {
  const float *lanes = float_metric->lanes + lane;
  sum_run(formula, shared, lanes, group, float_metric->depth < RUN ? float_metric->depth : RUN,
          sums);
  for (int first = RUN; first < float_metric->depth; first += RUN) {
    Floats more[GROUP_SUMS];
    sum_run(formula, shared, lanes + first * BLOCK_SIZE, group + first * GROUP_SIZE,
            float_metric->depth - first < RUN ? float_metric->depth - first : RUN, more);
    EACH_SUM sums[k] += more[k];
  }
}

// Returns whether any value is doubtful. With `mending`, only those that were are set.
INLINE bool try_group(Formula formula, bool shared, bool mending, const FloatMetric *float_metric,
                      const float *group, const float *sizes, int lane, float *out) {
  // A difference has the rounding error of its two features, 2^-24 of each.
  float trusted = shared ? float_metric->trusted : is_of_squares(formula) ? 0x1p-13F : 0x1p-7F;
  float factor = float_metric->factor;
  const float *lane_sizes = float_metric->lane_sizes + lane;
  Floats sums[GROUP_SUMS];
  Ints signs = {0};
  sum_group(formula, shared, float_metric, group, lane, sums);
  EACH_SUM {
    float *at = out + k / ACROSS * BLOCK_SIZE + lane + k % ACROSS * SINGLES;
    Floats both = floats_load(lane_sizes + k % ACROSS * SINGLES) + sizes[k / ACROSS];
    Floats apart = shared ? floats_fma(sums[k], floats_fill(-2), both) : sums[k];
    Floats value = float_metric_value(formula, factor, apart, both, trusted);
    if (mending) value = floats_select(floats_load(at) < 0, value, floats_load(at));
    floats_store(at, value);
    signs |= (Ints)value;
  }
  return any_negative(signs);
}

INLINE bool group_by(Formula formula, const FloatMetric *float_metric, const float *group,
                     const float *sizes, float *out) {
  bool doubtful = false, shared = formula != GAPS; // whose features may be negative
  for (int lane = 0; lane < BLOCK_SIZE; lane += ACROSS * SINGLES)
    if (try_group(formula, shared, false, float_metric, group, sizes, lane, out))
      doubtful |= !shared || try_group(formula, false, true, float_metric, group, sizes, lane, out);
  return doubtful;
}

static bool float_metric_group(const FloatMetric *float_metric, const float *group,
                               const float *sizes, float *out) {
  switch (float_metric->formula) {
  case ROOT_OF_SQUARES: return group_by(ROOT_OF_SQUARES, float_metric, group, sizes, out);
  case HALF_OF_SQUARES: return group_by(HALF_OF_SQUARES, float_metric, group, sizes, out);
  case GAPS_BY_SUMS: return group_by(GAPS_BY_SUMS, float_metric, group, sizes, out);
  case GAPS_BY_LARGER: return group_by(GAPS_BY_LARGER, float_metric, group, sizes, out);
  default: return group_by(GAPS, float_metric, group, sizes, out);
  }
}

INLINE void sum_stored(Formula formula, const FloatMetric *float_metric, Profile anchor,
                       Floats sums[BLOCK_VECTORS]) {
  for (int first = 0; first < anchor.count; first += RUN) {
    Floats more[BLOCK_VECTORS] = {{0}};
    for (int k = first; k < anchor.count && k < first + RUN; k++) {
      const float *lanes =
          float_metric->lanes + (size_t)float_metric->slot[anchor.column[k]] * BLOCK_SIZE;
      Floats b = floats_fill((float)anchor.value[k]);
      UNROLLED for (int v = 0; v < BLOCK_VECTORS; v++) {
        Floats a = floats_load(lanes + v * SINGLES);
        if (formula == GAPS) // values of opposite signs share nothing
          a = floats_max((Floats)((Ints)a ^ ((Ints)b & INT32_MIN)), (Floats){0});
        more[v] = add_shared(formula, more[v], a, formula == GAPS ? floats_abs(b) : b);
      }
    }
    UNROLLED for (int v = 0; v < BLOCK_VECTORS; v++)
      sums[v] += more[v];
  }
}

static bool float_metric_sparse(const FloatMetric *float_metric, const Profile *anchor, float size,
                                float *out) {
  Floats sums[BLOCK_VECTORS] = {{0}};
  Ints signs = {0};
  if (is_of_squares(float_metric->formula))
    sum_stored(ROOT_OF_SQUARES, float_metric, *anchor, sums);
  else if (float_metric->formula == GAPS) sum_stored(GAPS, float_metric, *anchor, sums);
  else sum_stored(GAPS_BY_SUMS, float_metric, *anchor, sums);
  UNROLLED for (int v = 0; v < BLOCK_VECTORS; v++) {
    Floats both = floats_load(float_metric->lane_sizes + v * SINGLES) + size;
    Floats value = float_metric_value(float_metric->formula, float_metric->factor,
                                      both - 2 * sums[v], both, float_metric->trusted);
    floats_store(out + v * SINGLES, value);
    signs |= (Ints)value;
  }
  return any_negative(signs);
}
