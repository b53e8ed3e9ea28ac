// Passes over a list of pairs, a batch at a time: gather, arithmetic on full vectors, scatter.
// Coordinates move two at a time, which is quicker than the CPUs' gather instructions.
#pragma once
#include "kernels/kernels.h"
#include "kernels/vector.h"

enum { BATCH = 256, GROUP = 8 };

// What the compiler specialises a loop for.
typedef struct {
  size_t duos; // pairs of coordinates per object
  bool packed;
} Layout;

INLINE void objects_at(const Pairs *pairs, size_t at, Layout layout, size_t *i, size_t *j) {
  *i = layout.duos * (layout.packed ? pairs->packed[at] >> 16 : (size_t)pairs->list[at].i);
  *j = layout.duos * (layout.packed ? pairs->packed[at] & 0xffff : (size_t)pairs->list[at].j);
}

// The arithmetic reads and writes its arrays in bursts. Prefetching them a batch ahead lets memory
// work while the coordinates are gathered or scattered.
INLINE void fetch_ahead(const void *at) { __builtin_prefetch(doubles_on(at, BATCH)); }

// Spare lanes repeat the last pair.
INLINE Vec squared_distances(const Pairs *pairs, const Duo *x, size_t first, size_t some,
                             Layout layout) {
  size_t i[LANES], j[LANES];
  UNROLLED for (size_t lane = 0; lane < LANES; lane++)
    objects_at(pairs, first + (lane < some ? lane : some - 1), layout, &i[lane], &j[lane]);
  Vec halves[2] = {vec_fill(0), vec_fill(0)};
  for (size_t duo = 0; duo < layout.duos; duo++) {
    UNROLLED for (int odd = 0; odd < 2; odd++) {
      Vec difference = vec_join(x + duo, i + odd) - vec_join(x + duo, j + odd);
      halves[odd] = duo ? halves[odd] + difference * difference : difference * difference;
    }
  }
  return vec_firsts(halves[0], halves[1]) + vec_seconds(halves[0], halves[1]) + TINY_SQUARE;
}

INLINE void measure(const Pass *pass, size_t first, size_t count, double *distance, Layout layout) {
  const Duo *x = (const Duo *)pass->x;
  const Pairs pairs = *pass->pairs;
  EACH_VECTOR(count, {
    fetch_ahead(distance + at);
    fetch_ahead(layout.packed ? (void *)(pairs.packed + first + at)
                              : (void *)(pairs.list + first + at));
    vec_store_some(distance + at, vec_root(squared_distances(&pairs, x, first + at, some, layout)),
                   some);
  });
}

// All of a group's loads of x come before its stores, which the compiler must assume may change x.
INLINE void scatter_group(const Pairs *pairs, const Duo *x, size_t first, int count,
                          const double *c, Duo *out, Layout layout) {
  size_t i[GROUP], j[GROUP];
  Duo neg_grad[GROUP];
  UNROLLED for (int k = 0; k < count; k++)
    objects_at(pairs, first + k, layout, &i[k], &j[k]);
  for (size_t duo = 0; duo < layout.duos; duo++) {
    UNROLLED for (int k = 0; k < count; k++)
      neg_grad[k] = c[k] * (x[i[k] + duo] - x[j[k] + duo]);
    UNROLLED for (int k = 0; k < count; k++) {
      out[i[k] + duo] += neg_grad[k];
      out[j[k] + duo] -= neg_grad[k];
    }
  }
}

INLINE void scatter(const Pass *pass, size_t first, size_t count, const double *c, Duo *out,
                    Layout layout) {
  const Duo *x = (const Duo *)pass->x;
  const Pairs pairs = *pass->pairs;
  size_t k = 0;
  const double *streams[] = {pass->value, pass->weight, pass->distance};
  for (; k + GROUP <= count; k += GROUP) {
    UNROLLED for (int stream = 0; stream < 3; stream++)
      if (streams[stream]) fetch_ahead(streams[stream] + first + k);
    fetch_ahead(layout.packed ? (void *)(pairs.packed + first + k)
                              : (void *)(pairs.list + first + k));
    scatter_group(&pairs, x, first + k, GROUP, c + k, out, layout);
  }
  for (; k < count; k++) scatter_group(&pairs, x, first + k, 1, c + k, out, layout);
}

#define FOR_LAYOUT(pass, function, ...)                                                            \
  do {                                                                                             \
    size_t duos = (pass)->stride / 2;                                                              \
    if ((pass)->pairs->packed) {                                                                   \
      if (duos == 1) function(pass, __VA_ARGS__, (Layout){1, true});                               \
      else if (duos == 2) function(pass, __VA_ARGS__, (Layout){2, true});                          \
      else function(pass, __VA_ARGS__, (Layout){duos, true});                                      \
    } else {                                                                                       \
      if (duos == 1) function(pass, __VA_ARGS__, (Layout){1, false});                              \
      else if (duos == 2) function(pass, __VA_ARGS__, (Layout){2, false});                         \
      else function(pass, __VA_ARGS__, (Layout){duos, false});                                     \
    }                                                                                              \
  } while (0)

static void list_distances(const Pass *pass, size_t first, size_t end, double *distance) {
  FOR_LAYOUT(pass, measure, first, end - first, distance);
}

static double stress_coefficients(const Pass *pass, size_t first, size_t count, double *c) {
  const double *distance = pass->distance ? pass->distance + first : c;
  const double *value = pass->value + first, *weight = pass->weight ? pass->weight + first : NULL;
  if (!pass->distance) list_distances(pass, first, first + count, c);
  Vec stress = vec_fill(0), scale = vec_fill(pass->scale);
  EACH_VECTOR(count, {
    Vec d = vec_load_some(distance + at, some);
    Vec misfit = vec_fma(scale, vec_load_some(value + at, some), -d);
    Vec weighted = weight ? misfit * vec_load_some(weight + at, some) : misfit;
    stress = vec_fma(weighted, misfit, stress);
    vec_store(c + at, vec_keep_some(weighted / d, some));
  });
  return vec_sum(stress);
}

static double list_pass(const Pass *pass, size_t first, size_t end, double *out) {
  _Alignas(Vec) double computed[BATCH];
  double stress = 0;
  for (; first < end; first += BATCH) {
    size_t count = end - first < BATCH ? end - first : BATCH;
    const double *c = computed, *value = pass->value ? pass->value + first : NULL;
    if (!value)
      for (size_t k = 0; k < count; k++) computed[k] = 1;
    else if (pass->kind == PASS_STRESS) stress += stress_coefficients(pass, first, count, computed);
    else if (pass->kind == PASS_SQUARES)
      for (size_t k = 0; k < count; k++) computed[k] = value[k] * value[k];
    else c = value;
    FOR_LAYOUT(pass, scatter, first, count, c, (Duo *)out);
  }
  return stress;
}
