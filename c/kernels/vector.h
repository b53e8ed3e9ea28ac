// The few vector operations that differ between instruction sets. The rest is the compiler's
// vector arithmetic.
#pragma once
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#ifdef __SANITIZE_ADDRESS__
#define UNROLLED // with a check on every access, unrolled loops take minutes to compile
#else
#define UNROLLED _Pragma("GCC unroll 8")
#endif

// LANES doubles make a vector. ROWS rows of a triangle share each load of the columns.
#if defined(KERNEL_avx512)
enum { LANES = 8, ROWS = 4 };
#elif defined(KERNEL_avx2)
enum { LANES = 4, ROWS = 2 };
#elif defined(KERNEL_neon)
enum { LANES = 2, ROWS = 4 };
#else
enum { LANES = 2, ROWS = 2 };
#endif

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(KERNEL_neon)
#include <arm_neon.h>
#endif

// Whether sums have execution units of their own, as on most x86 CPUs.
#if defined(__x86_64__)
enum { SPARE_ADDERS = 1 };
#else
enum { SPARE_ADDERS = 0 };
#endif

typedef double Vec __attribute__((vector_size(LANES * sizeof(double))));
typedef long long Counts __attribute__((vector_size(sizeof(Vec))));
typedef double Duo __attribute__((vector_size(2 * sizeof(double))));
typedef double LooseVec __attribute__((vector_size(sizeof(Vec)), aligned(sizeof(double))));

// Added to squared distances, so that coincident points need no branch: their difference is 0 and
// so is their gradient. The largest dissimilarity is about 1, which makes this 1e-18 of a distance.
#define TINY_SQUARE 0x1p-120

// For prefetching, which may pass the end of an array as a pointer may not.
INLINE const void *doubles_on(const void *at, size_t count) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return (const void *)((uintptr_t)at + count * sizeof(double));
}

INLINE Vec vec_load(const double *at) { return *(const LooseVec *)at; }
INLINE void vec_store(double *at, Vec v) { *(LooseVec *)at = v; }
INLINE Vec vec_fill(double value) { return value - (Vec){0}; }

#if defined(KERNEL_avx512)

typedef __mmask8 Mask;
INLINE Mask mask_at_least(Vec a, Vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ); }
INLINE Vec vec_keep(Mask mask, Vec v) { return _mm512_maskz_mov_pd(mask, v); }
INLINE Vec vec_load_masked(const double *at, Mask mask) { return _mm512_maskz_loadu_pd(mask, at); }
INLINE Vec vec_fma(Vec a, Vec b, Vec c) { return _mm512_fmadd_pd(a, b, c); }
INLINE Vec vec_fnma(Vec a, Vec b, Vec c) { return _mm512_fnmadd_pd(a, b, c); }
INLINE Vec vec_min(Vec a, Vec b) { return _mm512_min_pd(a, b); }
INLINE Vec vec_max(Vec a, Vec b) { return _mm512_max_pd(a, b); }
INLINE Vec vec_abs(Vec v) { return _mm512_abs_pd(v); }
INLINE Vec vec_sqrt(Vec v) { return _mm512_sqrt_pd(v); }
INLINE Vec vec_lane_numbers(void) { return (Vec){0, 1, 2, 3, 4, 5, 6, 7}; }
INLINE double vec_sum(Vec v) { return _mm512_reduce_add_pd(v); }

INLINE Counts count_if_above(Counts counts, Vec a, Vec b) {
  return _mm512_mask_add_epi64(counts, _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ), counts,
                               _mm512_set1_epi64(1));
}

INLINE unsigned mask_bits(Mask mask) { return mask; }

// Moves the lanes whose bits are set to the front.
INLINE Vec vec_compress(unsigned lanes, Vec v) {
  return _mm512_mask_compress_pd(v, (Mask)lanes, v);
}

// The lanes of a and then b, starting at `from`, which is between 1 and LANES - 1.
INLINE Vec vec_window(Vec a, Vec b, int from) {
  return _mm512_permutex2var_pd(a, (Counts){0, 1, 2, 3, 4, 5, 6, 7} + from, b);
}

// The duos x[at[0]], x[at[2]], ..., side by side.
INLINE Vec vec_join(const Duo *x, const size_t *at) {
  __m512 v = _mm512_castps128_ps512((__m128)x[at[0]]);
  v = _mm512_mask_broadcast_f32x4(v, 0x00f0, (__m128)x[at[2]]);
  v = _mm512_mask_broadcast_f32x4(v, 0x0f00, (__m128)x[at[4]]);
  return (Vec)_mm512_mask_broadcast_f32x4(v, 0xf000, (__m128)x[at[6]]);
}

// The first, or the second, of each duo: of a and b in turn.
INLINE Vec vec_firsts(Vec a, Vec b) { return _mm512_unpacklo_pd(a, b); }
INLINE Vec vec_seconds(Vec a, Vec b) { return _mm512_unpackhi_pd(a, b); }

// For positive v. A 14-bit estimate and two Newton steps are quicker than the instruction, and
// within a unit in the last place.
INLINE Vec vec_root(Vec v) {
  Vec y = _mm512_rsqrt14_pd(v), root = v * y, half = 0.5 * y,
      e = vec_fnma(root, half, vec_fill(0.5));
  root = vec_fma(root, e, root), half = vec_fma(half, e, half);
  return vec_fma(vec_fnma(root, root, v), half, root);
}

// A 14-bit estimate and three terms of the series for (1 - e)^-½: within 3 units in the last place.
INLINE Vec vec_rsqrt(Vec v) {
  Vec y = _mm512_rsqrt14_pd(v), e = vec_fnma(v * y, y, vec_fill(1));
  Vec series = vec_fma(vec_fma(e, vec_fill(5.0 / 16), vec_fill(3.0 / 8)), e, vec_fill(0.5));
  return vec_fma(y * e, series, y);
}

#else

typedef long long Mask __attribute__((vector_size(sizeof(Vec))));
INLINE Mask mask_at_least(Vec a, Vec b) { return (Mask)(a >= b); }
INLINE Vec vec_keep(Mask mask, Vec v) { return (Vec)(mask & (Mask)v); }
INLINE Counts count_if_above(Counts counts, Vec a, Vec b) { return counts - (Counts)(a > b); }
INLINE Vec vec_abs(Vec v) { return vec_keep(~(Mask)vec_fill(-0.0), v); }

#if defined(KERNEL_avx2)

INLINE Vec vec_load_masked(const double *at, Mask mask) { return _mm256_maskload_pd(at, mask); }
INLINE Vec vec_fma(Vec a, Vec b, Vec c) { return _mm256_fmadd_pd(a, b, c); }
INLINE Vec vec_fnma(Vec a, Vec b, Vec c) { return _mm256_fnmadd_pd(a, b, c); }
INLINE Vec vec_min(Vec a, Vec b) { return _mm256_min_pd(a, b); }
INLINE Vec vec_max(Vec a, Vec b) { return _mm256_max_pd(a, b); }
INLINE Vec vec_sqrt(Vec v) { return _mm256_sqrt_pd(v); }
INLINE Vec vec_lane_numbers(void) { return (Vec){0, 1, 2, 3}; }
INLINE double vec_sum(Vec v) { return (v[0] + v[2]) + (v[1] + v[3]); }
INLINE unsigned mask_bits(Mask mask) { return (unsigned)_mm256_movemask_pd((Vec)mask); }

INLINE Vec vec_compress(unsigned lanes, Vec v) {
#define LANE(k) (2LL * (k) | (2LL * (k) + 1) << 32) // its two halves, as single precision
#define ORDER(a, b, c) { LANE(a), LANE(b), LANE(c), LANE(3) }
  static const Counts ORDERS[16] = {ORDER(0, 0, 0), ORDER(0, 0, 0), ORDER(1, 0, 0), ORDER(0, 1, 0),
                                    ORDER(2, 0, 0), ORDER(0, 2, 0), ORDER(1, 2, 0), ORDER(0, 1, 2),
                                    ORDER(3, 0, 0), ORDER(0, 3, 0), ORDER(1, 3, 0), ORDER(0, 1, 3),
                                    ORDER(2, 3, 0), ORDER(0, 2, 3), ORDER(1, 2, 3), ORDER(0, 1, 2)};
#undef ORDER
#undef LANE
  return (Vec)_mm256_permutevar8x32_ps((__m256)v, ORDERS[lanes]);
}

INLINE Vec vec_join(const Duo *x, const size_t *at) {
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(x[at[0]]), x[at[2]], 1);
}
INLINE Vec vec_firsts(Vec a, Vec b) { return _mm256_unpacklo_pd(a, b); }
INLINE Vec vec_seconds(Vec a, Vec b) { return _mm256_unpackhi_pd(a, b); }

INLINE Vec vec_window(Vec a, Vec b, int from) {
  Vec middle = _mm256_permute2f128_pd(a, b, 0x21);
  if (from == 2) return middle;
  return from == 1 ? _mm256_shuffle_pd(a, middle, 5) : _mm256_shuffle_pd(middle, b, 5);
}

// An 11-bit estimate in single precision and four terms of the series for (1 - e)^-½: within 4
// units in the last place, for v between TINY_SQUARE and 1e38.
INLINE Vec vec_rsqrt(Vec v) {
  Vec y = _mm256_cvtps_pd(_mm_rsqrt_ps(_mm256_cvtpd_ps(v))), e = vec_fnma(v * y, y, vec_fill(1));
  Vec series = vec_fma(e, vec_fill(35.0 / 128), vec_fill(5.0 / 16));
  series = vec_fma(vec_fma(series, e, vec_fill(3.0 / 8)), e, vec_fill(0.5));
  return vec_fma(y * e, series, y);
}

#else

INLINE Vec vec_load_masked(const double *at, Mask mask) {
  return (Vec){mask[0] ? at[0] : 0, mask[1] ? at[1] : 0};
}
INLINE Vec vec_lane_numbers(void) { return (Vec){0, 1}; }
INLINE double vec_sum(Vec v) { return v[0] + v[1]; }
INLINE unsigned mask_bits(Mask mask) { return (unsigned)((mask[0] & 1) | (mask[1] & 2)); }
INLINE Vec vec_compress(unsigned lanes, Vec v) { return (Vec){v[~lanes & 1], v[1]}; }
INLINE Vec vec_join(const Duo *x, const size_t *at) { return x[at[0]]; }
INLINE Vec vec_window(Vec a, Vec b, int from) { return (Vec){a[from], b[0]}; }
INLINE Vec vec_firsts(Vec a, Vec b) { return (Vec){a[0], b[0]}; }
INLINE Vec vec_seconds(Vec a, Vec b) { return (Vec){a[1], b[1]}; }

#if defined(KERNEL_neon)
INLINE Vec vec_fma(Vec a, Vec b, Vec c) { return vfmaq_f64(c, a, b); }
INLINE Vec vec_fnma(Vec a, Vec b, Vec c) { return vfmsq_f64(c, a, b); }
INLINE Vec vec_min(Vec a, Vec b) { return vminq_f64(a, b); }
INLINE Vec vec_max(Vec a, Vec b) { return vmaxq_f64(a, b); }
INLINE Vec vec_sqrt(Vec v) { return vsqrtq_f64(v); }
#else
INLINE Vec vec_fma(Vec a, Vec b, Vec c) { return a * b + c; }
INLINE Vec vec_fnma(Vec a, Vec b, Vec c) { return c - a * b; }
INLINE Vec vec_select(Mask mask, Vec a, Vec b) {
  return (Vec)((mask & (Mask)a) | (~mask & (Mask)b));
}
INLINE Vec vec_min(Vec a, Vec b) { return vec_select(mask_at_least(a, b), b, a); }
INLINE Vec vec_max(Vec a, Vec b) { return vec_select(mask_at_least(a, b), a, b); }
INLINE Vec vec_sqrt(Vec v) { return (Vec){sqrt(v[0]), sqrt(v[1])}; }
#endif
INLINE Vec vec_rsqrt(Vec v) { return 1 / vec_sqrt(v); }

#endif
INLINE Vec vec_root(Vec v) { return vec_sqrt(v); }
#endif

// The lanes l with first <= l < end.
INLINE Mask mask_range(ptrdiff_t first, ptrdiff_t end) {
  return mask_at_least(vec_lane_numbers(), vec_fill((double)first)) &
         mask_at_least(vec_fill((double)(end - 1)), vec_lane_numbers());
}

// Loads the first `count` values, and zeros after them.
INLINE Vec vec_load_some(const double *at, size_t count) {
  return count >= LANES ? vec_load(at) : vec_load_masked(at, mask_range(0, (ptrdiff_t)count));
}

INLINE void vec_store_some(double *at, Vec v, size_t count) {
  if (count >= LANES) vec_store(at, v);
  else
    for (size_t lane = 0; lane < count; lane++) at[lane] = v[lane];
}

INLINE Vec vec_keep_some(Vec v, size_t count) {
  return count >= LANES ? v : vec_keep(mask_range(0, (ptrdiff_t)count), v);
}

// Runs the statement for each vector of `count` values, with its offset in `at` and its number of
// values in `some`. In the main loop `some` is a constant, so the masks fall away.
#define EACH_VECTOR(count, ...)                                                                    \
  do {                                                                                             \
    size_t at = 0;                                                                                 \
    for (; at + LANES <= (count); at += LANES) {                                                   \
      const size_t some = LANES;                                                                   \
      __VA_ARGS__;                                                                                 \
    }                                                                                              \
    if (at < (count)) {                                                                            \
      const size_t some = (count) - at;                                                            \
      __VA_ARGS__;                                                                                 \
    }                                                                                              \
  } while (0)
