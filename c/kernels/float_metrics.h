// The loops of float_metric.h.
#pragma once
#include "kernels/float_metric.h"
#include "kernels/singles.h"

#define TINY_SIZE 1e-28F // below it, terms may have underflowed

enum { ACROSS = 2, GROUP_SUMS = GROUP_SIZE * ACROSS, BLOCK_VECTORS = BLOCK_SIZE / SINGLES };

enum { TERMS = 64 }; // terms that are summed by themselves, as one long sum would round too much

#define EACH_SUM _Pragma("GCC unroll 12") for (int k = 0; k < GROUP_SUMS; k++)

INLINE Floats floats_abs(Floats v) { return (Floats)((Ints)v & INT32_MAX); }

// Floats that are not negative are in the order of their bits, and an integer minimum leaves the
// floating-point adders free.
INLINE Floats amounts_min(Floats a, Floats b) {
#if defined(KERNEL_avx2)
  return (Floats)_mm256_min_epi32((__m256i)a, (__m256i)b);
#else
  return floats_min(a, b);
#endif
}

// A term of the expanded form: a b, or min(a, b).
INLINE Floats add_expanded(Formula formula, Floats sum, Floats a, Floats b) {
  return is_of_squares(formula) ? floats_fma(a, b, sum) : sum + amounts_min(a, b);
}

INLINE Floats add_difference(Formula formula, Floats sum, Floats a, Floats b) {
  return is_of_squares(formula) ? floats_fma(a - b, a - b, sum) : sum + floats_abs(a - b);
}

// The result, or -1 where `apart` is less than the `trusted` fraction of the sizes.
INLINE Floats float_metric_value(Formula formula, float factor, Floats apart, Floats sizes,
                                 float trusted) {
  Floats value = formula == ROOT_OF_SQUARES   ? floats_sqrt(apart)
                 : formula == HALF_OF_SQUARES ? apart * 0.5F
                 : formula == BRAY_CURTIS     ? apart / sizes
                 : formula == RUZICKA         ? apart / ((sizes + apart) * 0.5F)
                                              : apart;
  Floats least = floats_fma(sizes, floats_fill(trusted), floats_fill(TINY_SIZE));
  return floats_select(apart < least, floats_fill(-1), value * factor);
}

INLINE void sum_terms(Formula formula, bool expanded, const float *lanes, const float *group,
                      int count, Floats sums[GROUP_SUMS]) {
  EACH_SUM sums[k] = (Floats){0};
  for (const float *end = group + count * GROUP_SIZE; group < end; group += GROUP_SIZE) {
    EACH_SUM {
      Floats a = floats_load(lanes + k % ACROSS * SINGLES), b = floats_fill(group[k / ACROSS]);
      sums[k] =
          expanded ? add_expanded(formula, sums[k], a, b) : add_difference(formula, sums[k], a, b);
    }
    lanes += BLOCK_SIZE;
  }
}

INLINE void sum_group(Formula formula, bool expanded, const FloatMetric *float_metric,
                      const float *group, int lane, Floats sums[GROUP_SUMS]) {
  const float *lanes = float_metric->lanes + lane;
  sum_terms(formula, expanded, lanes, group,
            float_metric->depth < TERMS ? float_metric->depth : TERMS, sums);
  for (int first = TERMS; first < float_metric->depth; first += TERMS) {
    Floats more[GROUP_SUMS];
    sum_terms(formula, expanded, lanes + first * BLOCK_SIZE, group + first * GROUP_SIZE,
              float_metric->depth - first < TERMS ? float_metric->depth - first : TERMS, more);
    EACH_SUM sums[k] += more[k];
  }
}

// Returns whether any value is doubtful. With `retry`, only those that were are set.
INLINE bool try_group(Formula formula, bool expanded, bool retry, const FloatMetric *float_metric,
                      const float *group, const float *sizes, int lane, float *out) {
  // A difference has the rounding error of its two features, 2^-24 of each.
  float trusted = expanded ? float_metric->trusted : is_of_squares(formula) ? 0x1p-13F : 0x1p-7F;
  float factor = float_metric->factor;
  const float *lane_sizes = float_metric->lane_sizes + lane;
  Floats sums[GROUP_SUMS];
  Ints signs = {0};
  sum_group(formula, expanded, float_metric, group, lane, sums);
  EACH_SUM {
    float *at = out + k / ACROSS * BLOCK_SIZE + lane + k % ACROSS * SINGLES;
    Floats both = floats_load(lane_sizes + k % ACROSS * SINGLES) + sizes[k / ACROSS];
    Floats apart = expanded ? floats_fma(sums[k], floats_fill(-2), both) : sums[k];
    Floats value = float_metric_value(formula, factor, apart, both, trusted);
    if (retry) value = floats_select(floats_load(at) < 0, value, floats_load(at));
    floats_store(at, value);
    signs |= (Ints)value;
  }
  return any_negative(signs);
}

INLINE bool group_by(Formula formula, const FloatMetric *float_metric, const float *group,
                     const float *sizes, float *out) {
  bool doubtful = false, expanded = formula != CITYBLOCK; // its features may be negative
  for (int lane = 0; lane < BLOCK_SIZE; lane += ACROSS * SINGLES)
    if (try_group(formula, expanded, false, float_metric, group, sizes, lane, out))
      doubtful |=
          !expanded || try_group(formula, false, true, float_metric, group, sizes, lane, out);
  return doubtful;
}

static bool float_metric_group(const FloatMetric *float_metric, const float *group,
                               const float *sizes, float *out) {
  switch (float_metric->formula) {
  case ROOT_OF_SQUARES: return group_by(ROOT_OF_SQUARES, float_metric, group, sizes, out);
  case HALF_OF_SQUARES: return group_by(HALF_OF_SQUARES, float_metric, group, sizes, out);
  case BRAY_CURTIS: return group_by(BRAY_CURTIS, float_metric, group, sizes, out);
  case RUZICKA: return group_by(RUZICKA, float_metric, group, sizes, out);
  default: return group_by(CITYBLOCK, float_metric, group, sizes, out);
  }
}

INLINE void sum_stored(Formula formula, const FloatMetric *float_metric, Profile anchor,
                       Floats sums[BLOCK_VECTORS]) {
  for (int first = 0; first < anchor.count; first += TERMS) {
    Floats more[BLOCK_VECTORS] = {{0}};
    for (int k = first; k < anchor.count && k < first + TERMS; k++) {
      const float *lanes =
          float_metric->lanes + (size_t)float_metric->slot[anchor.column[k]] * BLOCK_SIZE;
      Floats b = floats_fill((float)anchor.value[k]);
      UNROLLED for (int v = 0; v < BLOCK_VECTORS; v++) {
        Floats a = floats_load(lanes + v * SINGLES);
        if (formula == CITYBLOCK) // the term is 0 for opposite signs
          a = floats_max((Floats)((Ints)a ^ ((Ints)b & INT32_MIN)), (Floats){0});
        more[v] = add_expanded(formula, more[v], a, formula == CITYBLOCK ? floats_abs(b) : b);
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
  else if (float_metric->formula == CITYBLOCK) sum_stored(CITYBLOCK, float_metric, *anchor, sums);
  else sum_stored(BRAY_CURTIS, float_metric, *anchor, sums);
  UNROLLED for (int v = 0; v < BLOCK_VECTORS; v++) {
    Floats both = floats_load(float_metric->lane_sizes + v * SINGLES) + size;
    Floats value = float_metric_value(float_metric->formula, float_metric->factor,
                                      both - 2 * sums[v], both, float_metric->trusted);
    floats_store(out + v * SINGLES, value);
    signs |= (Ints)value;
  }
  return any_negative(signs);
}
