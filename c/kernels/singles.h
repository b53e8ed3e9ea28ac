// Vectors of single-precision numbers, twice as many as vector.h's.
#pragma once
#include <stdbool.h>

#include "kernels/vector.h"

enum { SINGLES = 2 * LANES };

typedef float Floats __attribute__((vector_size(sizeof(Vec))));
typedef int32_t Ints __attribute__((vector_size(sizeof(Vec))));
typedef float LooseFloats __attribute__((vector_size(sizeof(Vec)), aligned(sizeof(float))));

INLINE Floats floats_load(const float *at) { return *(const LooseFloats *)at; }
INLINE void floats_store(float *at, Floats v) { *(LooseFloats *)at = v; }
INLINE Floats floats_fill(float value) { return value - (Floats){0}; }
INLINE Floats floats_select(Ints mask, Floats a, Floats b) {
  return (Floats)((mask & (Ints)a) | (~mask & (Ints)b));
}

// floats_rough_rsqrt is good to 11 bits or more. floats_add_neighbours gives the sums of
// neighbouring lanes of a, then of b.
#if defined(KERNEL_avx512)

INLINE Floats floats_fma(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
INLINE Floats floats_min(Floats a, Floats b) { return _mm512_min_ps(a, b); }
INLINE Floats floats_max(Floats a, Floats b) { return _mm512_max_ps(a, b); }
INLINE bool any_negative(Ints v) { return _mm512_cmpgt_epi32_mask((__m512i){0}, (__m512i)v); }
INLINE Floats floats_sqrt(Floats v) { return _mm512_sqrt_ps(v); }
INLINE Floats floats_rough_rsqrt(Floats v) { return _mm512_rsqrt14_ps(v); }
INLINE Floats floats_add_neighbours(Floats a, Floats b) {
  Ints even = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
  return _mm512_permutex2var_ps(a, (__m512i)even, b) +
         _mm512_permutex2var_ps(a, (__m512i)(even + 1), b);
}

#elif defined(KERNEL_avx2)

INLINE Floats floats_fma(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
INLINE Floats floats_min(Floats a, Floats b) { return _mm256_min_ps(a, b); }
INLINE Floats floats_max(Floats a, Floats b) { return _mm256_max_ps(a, b); }
INLINE bool any_negative(Ints v) { return _mm256_movemask_ps((Floats)v); }
INLINE Floats floats_sqrt(Floats v) { return _mm256_sqrt_ps(v); }
INLINE Floats floats_rough_rsqrt(Floats v) { return _mm256_rsqrt_ps(v); }
INLINE Floats floats_add_neighbours(Floats a, Floats b) {
  return (Floats)_mm256_permute4x64_pd((__m256d)_mm256_hadd_ps(a, b), 0xd8);
}

#elif defined(KERNEL_neon)

INLINE Floats floats_fma(Floats a, Floats b, Floats c) { return vfmaq_f32(c, a, b); }
INLINE Floats floats_min(Floats a, Floats b) { return vminq_f32(a, b); }
INLINE Floats floats_max(Floats a, Floats b) { return vmaxq_f32(a, b); }
INLINE bool any_negative(Ints v) { return vminvq_s32(v) < 0; }
INLINE Floats floats_sqrt(Floats v) { return vsqrtq_f32(v); }
INLINE Floats floats_rough_rsqrt(Floats v) {
  Floats y = vrsqrteq_f32(v);
  return y * vrsqrtsq_f32(v * y, y);
}
INLINE Floats floats_add_neighbours(Floats a, Floats b) { return vpaddq_f32(a, b); }

#else

INLINE Floats floats_fma(Floats a, Floats b, Floats c) { return a * b + c; }
INLINE Floats floats_min(Floats a, Floats b) { return floats_select(a < b, a, b); }
INLINE Floats floats_max(Floats a, Floats b) { return floats_select(a > b, a, b); }
INLINE bool any_negative(Ints v) { return (v[0] | v[1] | v[2] | v[3]) < 0; }
INLINE Floats floats_sqrt(Floats v) {
  return (Floats){sqrtf(v[0]), sqrtf(v[1]), sqrtf(v[2]), sqrtf(v[3])};
}
INLINE Floats floats_rough_rsqrt(Floats v) { return 1 / floats_sqrt(v); }
INLINE Floats floats_add_neighbours(Floats a, Floats b) {
  return (Floats){a[0] + a[1], a[2] + a[3], b[0] + b[1], b[2] + b[3]};
}

#endif

// One Newton step gives nearly all 24 bits.
INLINE Floats floats_rsqrt(Floats v) {
  Floats y = floats_rough_rsqrt(v);
  return floats_fma(y * 0.5F, floats_fma(-v * y, y, floats_fill(1)), y);
}

// Lane k of the result is the sum of the lanes of v[k].
INLINE Floats floats_sums(const Floats v[SINGLES]) {
  Floats level[SINGLES / 2];
  UNROLLED for (int k = 0; k < SINGLES / 2; k++)
    level[k] = floats_add_neighbours(v[2 * k], v[2 * k + 1]);
  UNROLLED for (int count = SINGLES / 4; count > 0; count /= 2) {
    UNROLLED for (int k = 0; k < count; k++)
      level[k] = floats_add_neighbours(level[2 * k], level[2 * k + 1]);
  }
  return level[0];
}
