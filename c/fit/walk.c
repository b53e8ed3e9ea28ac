#include "fit/walk.h"

#include <math.h>

#include "base/linalg.h"
#include "fit/reduction.h"
#include "kernels/kernels.h"

typedef struct {
  const Pairs *pairs;
  const double *x;
  int ndim;
  Visitor *visit;
  void *context;
} Walk;

_Static_assert((int)WALK_SUMS <= REDUCTION_GRAIN, "the sums come first, and then any tally");

static void add_sums(Sums *to, Sums more) {
  for (int k = 0; k < WALK_SUMS; k++) to->of[k] += more.of[k];
}

// A batch of a triangle stays within one row, which makes its loops contiguous.
static void measure_batch(const Walk *walk, Batch *batch) {
  const Pairs *pairs = walk->pairs;
  Pair first = pair_at(pairs, batch->first);
  bool triangle = is_triangle(pairs);
  int count = batch->count = triangle ? MIN(batch->count, pairs->nobj - first.i) : batch->count;
  double *square = batch->distance;
  for (int k = 0; k < count; k++) {
    batch->pair[k] = triangle ? (Pair){first.i + k, first.j}
                              : pair_after(pairs, batch->first + (size_t)k, first);
    square[k] = 0;
  }
  for (size_t dim = 0; dim < (size_t)walk->ndim; dim++) {
    const double *x = walk->x + dim * (size_t)pairs->nobj, anchor = x[first.j];
    for (int k = 0; k < count; k++) {
      double difference =
          triangle ? x[first.i + k] - anchor : x[batch->pair[k].i] - x[batch->pair[k].j];
      square[k] += difference * difference;
    }
  }
  for (int k = 0; k < count; k++) batch->distance[k] = sqrt(square[k]);
}

static void walk_chunk(void *context, int chunk, double *out) {
  const Walk *walk = context;
  Span span = chunk_span(walk->pairs, chunk);
  Sums sums = {0};
  Batch batch;
  batch.tally = out + REDUCTION_GRAIN;
  batch.view = view_on(walk->pairs);
  for (batch.first = span.first; batch.first < span.end; batch.first += (size_t)batch.count) {
    batch.count = (int)MIN(WALK_BATCH, span.end - batch.first);
    if (walk->x) measure_batch(walk, &batch);
    view_show(&batch.view, batch.first, (size_t)batch.count);
    add_sums(&sums, walk->visit(walk->context, &batch));
  }
  view_close(&batch.view);
  copy_doubles(out, sums.of, WALK_SUMS);
}

Sums walk_pairs(const Pairs *pairs, const double *x, int ndim, Visitor *visit, void *context) {
  double memory[MOST_VECTORS * REDUCTION_GRAIN];
  Reduction reduction = reduction_for(pairs, REDUCTION_GRAIN);
  reduction.memory = memory;
  Walk walk = {pairs, x, ndim, visit, context};
  Sums total;
  copy_doubles(total.of, reduction_run(&reduction, REDUCTION_GRAIN, walk_chunk, &walk), WALK_SUMS);
  return total;
}

bool walk_with_tally(const Pairs *pairs, const double *x, int ndim, Visitor *visit, void *context,
                     double *tally, size_t length, Error *error) {
  Arena arena = {.error = error};
  size_t padded = (length / REDUCTION_GRAIN + 2) * REDUCTION_GRAIN;
  Walk walk = {pairs, x, ndim, visit, context};
  Reduction reduction;
  if (reduction_init(&reduction, &arena, pairs, padded))
    copy_doubles(tally, reduction_run(&reduction, padded, walk_chunk, &walk) + REDUCTION_GRAIN,
                 length);
  arena_free(&arena);
  return !failed(error);
}

static Sums add_values(void *context, const Batch *batch) {
  const double *values = view_array(&batch->view, context) + batch->first;
  return (Sums){{kernel->total(values, NULL, (size_t)batch->count).sum}};
}

double total_of(const Pairs *pairs, const PairValues *values) {
  return walk_pairs(pairs, NULL, 0, add_values, (void *)values).of[0];
}

enum { TD, DD, TTDD, DDDD, TTTT };

static Sums add_moments(void *context, const Batch *batch) {
  const PairValues *const *arrays = (const PairValues *const *)context;
  const double *target = view_array(&batch->view, arrays[0]);
  const double *weight = view_array(&batch->view, arrays[1]);
  Sums sums = {0};
  for (int k = 0; k < batch->count; k++) {
    double t = target[batch->first + k], w = weight_at(weight, batch->first + k);
    double d = batch->distance[k], wdd = w * d * d;
    sums.of[TD] += w * t * d;
    sums.of[DD] += wdd;
    sums.of[TTDD] += wdd * (t * t);
    sums.of[DDDD] += wdd * (d * d);
    sums.of[TTTT] += w * (t * t) * (t * t);
  }
  return sums;
}

Scaling best_scaling(const Pairs *pairs, const PairValues *target, const PairValues *weight,
                     const double *x, int ndim) {
  const PairValues *arrays[] = {target, weight};
  Sums sums = walk_pairs(pairs, x, ndim, add_moments, (void *)arrays);
  double ratio = sums.of[TTDD] / sums.of[DDDD];
  return (Scaling){sums.of[TD] / sums.of[DD], sqrt(ratio),
                   fmax(0, 1 - ratio * sums.of[TTDD] / sums.of[TTTT])};
}
