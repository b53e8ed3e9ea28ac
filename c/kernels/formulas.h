// The formulas of formula.h, and the loops that are compiled for each.
#pragma once
#include "kernels/formula.h"
#include "kernels/vector.h"

#define LEAST_DOUBLE 0x1p-1074

typedef uint64_t Bits __attribute__((vector_size(sizeof(Vec))));

typedef struct {
  Vec over, under;
} Fraction;

INLINE Mask mask_positive(Vec v) { return mask_at_least(v, vec_fill(LEAST_DOUBLE)); }
INLINE Mask mask_zero(Vec size) { return mask_at_least((Vec){0}, size); }
INLINE Vec one_for_zero(Vec size) { return size + vec_keep(mask_zero(size), vec_fill(1)); }

// Exactly a + b. Where the CPU has separate adders, an FMA moves some sums to the idle multipliers.
INLINE Vec add_aside(Vec a, Vec b) { return SPARE_ADDERS ? vec_fma(a, vec_fill(1), b) : a + b; }

// By the series of 2 atanh((m - 1) / (m + 1)), where v = m 2^e with m near 1. Finite for 0.
INLINE Vec vec_log(Vec v) {
  Bits exponent = ((Bits)v + ((Bits)vec_fill(1) - (Bits)vec_fill(M_SQRT1_2))) >> 52;
  Vec m = (Vec)((Bits)v - ((exponent - 1023) << 52));
  Vec e = (Vec)(exponent | (Bits)vec_fill(0x1p52)) - (0x1p52 + 1023);
  Vec s = (m - 1) / (m + 1), series = {0};
  _Pragma("GCC unroll 10") for (int k = 19; k > 0; k -= 2) series = series * (s * s) + 2.0 / k;
  return e * M_LN2 + s * series;
}

// a log(a / m) + b log(b / m), with m their mean. For close values that cancels: a series is used.
static Vec divergence(Vec a, Vec b) {
  Vec mean = one_for_zero((a + b) / 2), lean = (a - b) / 2 / mean, square = lean * lean;
  Vec series = {0};
  _Pragma("GCC unroll 12") for (int k = 12; k > 0; k--) series =
      (series + 1.0 / (k * (2 * k - 1))) * square;
  Mask apart = mask_at_least(square, vec_fill(1.0 / 16));
  return vec_keep(apart, a * vec_log(a / mean) + b * vec_log(b / mean)) +
         mean * (series - vec_keep(apart, series));
}

INLINE Fraction mixed_term(Vec a, Vec b, FeatureKind kind) {
  Vec gap = vec_abs(a - b), one = vec_fill(1);
  Mask present = mask_at_least(gap, (Vec){0});
  if (kind == FEATURE_NUMBER) return (Fraction){vec_keep(present, gap), vec_keep(present, one)};
  return (Fraction){vec_keep(mask_positive(gap), one),
                    vec_keep(mask_positive(kind == FEATURE_FLAG ? a + b : gap + 1), one)};
}

// Adds the part of a feature whose values are a and b, `times` over.
INLINE Fraction add_term(Formula formula, Fraction sum, Vec a, Vec b, double times,
                         FeatureKind kind) {
  Vec gap = vec_abs(a - b);
  switch (formula) {
  case ROOT_OF_SQUARES:
  case HALF_OF_SQUARES: sum.over += times * (a - b) * (a - b); break;
  case CITYBLOCK: sum.over = add_aside(times * gap, sum.over); break;
  case CHEBYSHEV: sum.over = vec_max(sum.over, gap); break;
  case CANBERRA: sum.over += times * gap / one_for_zero(vec_abs(a) + vec_abs(b)); break;
  case JENSEN_SHANNON: sum.over += times * divergence(a, b); break;
  case BRAY_CURTIS:
    return (Fraction){add_aside(times * gap, sum.over), add_aside(times * (a + b), sum.under)};
  case RUZICKA:
    return (Fraction){add_aside(times * gap, sum.over), sum.under + times * vec_max(a, b)};
  case HAMMING:
    return (Fraction){sum.over + vec_keep(mask_positive(gap), vec_fill(times)), sum.under + times};
  case GOWER:
    return (Fraction){sum.over + times * mixed_term(a, b, kind).over,
                      sum.under + times * mixed_term(a, b, kind).under};
  }
  return sum;
}

INLINE Vec conclude(Formula formula, Fraction sum) {
  if (formula == ROOT_OF_SQUARES) return vec_sqrt(sum.over);
  if (formula == HALF_OF_SQUARES) return sum.over / 2; // equal unit vectors give exactly 0
  if (formula == JENSEN_SHANNON) return vec_sqrt(sum.over / 2);
  if (formula == GOWER)
    return sum.over / one_for_zero(sum.under) + vec_keep(mask_zero(sum.under), vec_fill(NAN));
  return formula >= BRAY_CURTIS ? sum.over / one_for_zero(sum.under) : sum.over;
}

// All rows against `width` vectors of lanes, whose sums stay in registers.
INLINE void sum_block(Formula formula, const Terms *terms, int lane, int width) {
  const double *strip =
      terms->strips + lane / STRIP_LANES * STRIP_LANES * terms->depth + lane % STRIP_LANES;
  bool fraction = formula >= BRAY_CURTIS;
  Fraction sums[STRIP_ROWS * 2];
  UNROLLED for (int k = 0; k < STRIP_ROWS * width; k++) {
    int at = k / width * terms->stride + lane + k % width * LANES;
    sums[k].over = terms->first ? (Vec){0} : vec_load(terms->over + at);
    sums[k].under = terms->first || !fraction ? (Vec){0} : vec_load(terms->under + at);
  }
  for (ptrdiff_t feature = 0; feature < terms->depth; feature++) {
    FeatureKind kind = formula == GOWER && terms->kind ? terms->kind[feature] : FEATURE_NUMBER;
    UNROLLED for (int k = 0; k < STRIP_ROWS * width; k++)
      sums[k] = add_term(formula, sums[k], vec_fill(terms->rows[k / width][feature]),
                         vec_load(strip + feature * STRIP_LANES + k % width * LANES), 1, kind);
  }
  UNROLLED for (int k = 0; k < STRIP_ROWS * width; k++) {
    int at = k / width * terms->stride + lane + k % width * LANES;
    vec_store(terms->over + at,
              terms->last ? terms->unit * conclude(formula, sums[k]) : sums[k].over);
    if (fraction && !terms->last) vec_store(terms->under + at, sums[k].under);
  }
}

INLINE void sum_strips(Formula formula, const Terms *terms) {
  int width = formula <= CHEBYSHEV && 2 * LANES <= STRIP_LANES ? 2 : 1;
  for (int lane = 0; lane < terms->lanes; lane += width * LANES)
    sum_block(formula, terms, lane, width);
}

// The first row against one object alone.
INLINE void sum_pair(Formula formula, const Terms *terms) {
  Fraction sum = {vec_fill(terms->first ? 0 : *terms->over),
                  vec_fill(terms->first ? 0 : *terms->under)};
  for (int k = 0; k < terms->depth; k++)
    sum = add_term(formula, sum, vec_fill(terms->rows[0][k]), vec_fill(terms->strips[k]), 1,
                   terms->kind ? terms->kind[k] : FEATURE_NUMBER);
  *terms->over = terms->last ? terms->unit * conclude(formula, sum)[0] : sum.over[0];
  *terms->under = sum.under[0];
}

INLINE Fraction add_cells(Formula formula, Fraction sum, double a, double b, int times) {
  if (formula == JENSEN_SHANNON && (a == 0 || b == 0)) // as most are, which then need no logarithm
    return (Fraction){sum.over + times * ((a + b) * M_LN2), sum.under};
  return add_term(formula, sum, vec_fill(a), vec_fill(b), times, FEATURE_NUMBER);
}

INLINE double merge_cells(Formula formula, Profile a, Profile b, int nfeat) {
  Fraction sum = {{0}, {0}};
  int i = 0, j = 0, seen = 0;
  for (; i < a.count && j < b.count; seen++) {
    int in_a = a.column[i] <= b.column[j], in_b = b.column[j] <= a.column[i];
    const double from_a[] = {a.rest, a.value[i]}, from_b[] = {b.rest, b.value[j]}; // no branch
    sum = add_cells(formula, sum, from_a[in_a], from_b[in_b], 1);
    i += in_a, j += in_b;
  }
  for (; i < a.count; seen++) sum = add_cells(formula, sum, a.value[i++], b.rest, 1);
  for (; j < b.count; seen++) sum = add_cells(formula, sum, a.rest, b.value[j++], 1);
  if (seen < nfeat) sum = add_cells(formula, sum, a.rest, b.rest, nfeat - seen);
  return conclude(formula, sum)[0];
}

// Runs the statement with the formula as a constant, `known`.
#define FORMULA_CASE(name, ...)                                                                    \
  case name: {                                                                                     \
    const Formula known = name;                                                                    \
    __VA_ARGS__;                                                                                   \
  } break;
#define WITH_FORMULA(formula, ...)                                                                 \
  switch (formula) {                                                                               \
    FORMULA_CASE(ROOT_OF_SQUARES, __VA_ARGS__)                                                     \
    FORMULA_CASE(HALF_OF_SQUARES, __VA_ARGS__)                                                     \
    FORMULA_CASE(CITYBLOCK, __VA_ARGS__)                                                           \
    FORMULA_CASE(CHEBYSHEV, __VA_ARGS__)                                                           \
    FORMULA_CASE(CANBERRA, __VA_ARGS__)                                                            \
    FORMULA_CASE(JENSEN_SHANNON, __VA_ARGS__)                                                      \
    FORMULA_CASE(BRAY_CURTIS, __VA_ARGS__)                                                         \
    FORMULA_CASE(RUZICKA, __VA_ARGS__)                                                             \
    FORMULA_CASE(HAMMING, __VA_ARGS__)                                                             \
    FORMULA_CASE(GOWER, __VA_ARGS__)                                                               \
  }

static void formula_strips(const Terms *terms) {
  WITH_FORMULA(terms->formula, sum_strips(known, terms))
}

static void formula_pair(const Terms *terms) {
  WITH_FORMULA(terms->formula, sum_pair(known, terms))
}

static double formula_merged(Formula formula, const Profile *a, const Profile *b, int nfeat) {
  double value = 0;
  WITH_FORMULA(formula, value = merge_cells(known, *a, *b, nfeat))
  return value;
}
