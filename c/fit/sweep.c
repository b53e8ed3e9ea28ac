#include "fit/sweep.h"

#include "core/linalg.h"
#include "core/window.h"

// Each chunk clears and adds up an output of its own. This keeps that small beside its pairs.
enum { PAIRS_PER_OUTPUT = 24, REDUCTION_SLICE = 2048 };

static size_t round_up(size_t count, size_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

static size_t stride_for(const Pairs *pairs, int ndim) {
  return is_triangle(pairs) ? round_up((size_t)pairs->nobj, PADDING) : round_up((size_t)ndim, 2);
}

static size_t length_for(const Pairs *pairs, int ndim) {
  size_t count = is_triangle(pairs) ? (size_t)ndim : (size_t)pairs->nobj;
  return round_up(count * stride_for(pairs, ndim), PADDING);
}

bool sweep_init(Sweep *sweep, Arena *arena, const Pairs *pairs, int ndim) {
  size_t length = length_for(pairs, ndim);
  int chunks = chunk_count(pairs->count);
  while (chunks > 4 && (size_t)chunks * length * PAIRS_PER_OUTPUT > pairs->count) chunks /= 2;
  sweep->pairs = pairs;
  sweep->chunks = chunks;
  for (int chunk = 0; chunk < chunks; chunk++) {
    size_t start = chunk_start(pairs->count, chunks, chunk);
    sweep->bound[chunk] =
        (is_triangle(pairs) ? (size_t)pair_at(pairs, start).j : start) / PADDING * PADDING;
  }
  sweep->bound[chunks] = is_triangle(pairs) ? (size_t)pairs->nobj - 1 : pairs->count;
  sweep->x = arena_aligned(arena, length);
  sweep->partial = arena_aligned(arena, (size_t)chunks * length);
  return sweep->partial != NULL;
}

// Where the kernel keeps a coordinate is object × object_step + dim × dim_step.
static size_t object_step(const Sweep *sweep) {
  return is_triangle(sweep->pairs) ? 1 : sweep->pass.stride;
}
static size_t dim_step(const Sweep *sweep) {
  return is_triangle(sweep->pairs) ? sweep->pass.stride : 1;
}

void sweep_load(Sweep *sweep, const double *x, int ndim) {
  const Pairs *pairs = sweep->pairs;
  if (ndim != sweep->pass.ndim) {
    sweep->pass =
        (Pass){.pairs = pairs, .ndim = ndim, .stride = stride_for(pairs, ndim), .x = sweep->x};
    sweep->length = length_for(pairs, ndim);
    zero_doubles(sweep->x, sweep->length);
  }
  size_t nobj = (size_t)pairs->nobj, step = object_step(sweep);
  for (size_t dim = 0; dim < (size_t)ndim; dim++) {
    double *to = sweep->x + dim * dim_step(sweep);
    for (size_t i = 0; i < nobj; i++) to[i * step] = x[dim * nobj + i];
  }
}

// Stored rows go a window at a time too, so that stress is added up in the same order.
static double pass_rows(const Sweep *sweep, int first, int end, double *out) {
  Window window = window_on(sweep->pairs);
  Pass pass = sweep->pass;
  double stress = 0;
  for (int row = first; row < end; row += WINDOW_ROWS) {
    int stop = MIN(row + WINDOW_ROWS, end);
    window_show_rows(&window, row, stop);
    pass.value = window_array(&window, sweep->pass.value);
    pass.weight = window_array(&window, sweep->pass.weight);
    stress += kernel->triangle(&pass, (size_t)row, (size_t)stop, out);
  }
  window_close(&window);
  return stress;
}

static void run_chunk(void *context, int chunk) {
  Sweep *sweep = context;
  double *out = sweep->partial + (size_t)chunk * sweep->length;
  zero_doubles(out, sweep->length);
  size_t first = sweep->bound[chunk], end = sweep->bound[chunk + 1];
  sweep->stress[chunk] = is_triangle(sweep->pairs) ? pass_rows(sweep, (int)first, (int)end, out)
                                                   : kernel->list(&sweep->pass, first, end, out);
}

static void reduce_slice(void *context, int slice) {
  Sweep *sweep = context;
  size_t first = (size_t)slice * REDUCTION_SLICE,
         count = MIN(REDUCTION_SLICE, sweep->length - first);
  for (size_t chunk = 1; chunk < (size_t)sweep->chunks; chunk++)
    kernel->add_scaled(sweep->partial + first, 1, sweep->partial + chunk * sweep->length + first,
                       count);
}

double sweep_run(Sweep *sweep, Pass pass, double *out) {
  pass.pairs = sweep->pairs;
  pass.ndim = sweep->pass.ndim;
  pass.stride = sweep->pass.stride;
  pass.x = sweep->x;
  sweep->pass = pass;
  parallel_for(sweep->chunks, run_chunk, sweep);
  if (sweep->chunks > 1)
    parallel_for((int)((sweep->length - 1) / REDUCTION_SLICE + 1), reduce_slice, sweep);
  size_t nobj = (size_t)sweep->pairs->nobj, step = object_step(sweep);
  for (size_t dim = 0; dim < (size_t)pass.ndim; dim++) {
    const double *from = sweep->partial + dim * dim_step(sweep);
    for (size_t i = 0; i < nobj; i++) out[dim * nobj + i] = from[i * step];
  }
  double stress = 0;
  for (int chunk = 0; chunk < sweep->chunks; chunk++) stress += sweep->stress[chunk];
  return stress;
}

void sweep_product(Sweep *sweep, PassKind kind, const double *value, const double *x, int ndim,
                   double *out) {
  sweep_load(sweep, x, ndim);
  sweep_run(sweep, (Pass){.kind = kind, .value = value}, out);
}

void sum_by_object(const Pairs *pairs, PassKind kind, const double *value, double *sums) {
  bool squared = kind == PASS_SQUARES;
  zero_doubles(sums, (size_t)pairs->nobj);
  if (is_triangle(pairs)) {
    Window window = window_on(pairs);
    for (int j = 0; j < pairs->nobj - 1; j++) {
      size_t first = triangle_start(pairs->nobj, j), length = (size_t)(pairs->nobj - 1 - j);
      window_show(&window, first, length);
      const double *row = window_array(&window, value) + first;
      sums[j] += kernel->total(row, squared ? row : NULL, length).sum;
      for (size_t k = 0; k < length; k++) sums[j + 1 + k] += squared ? row[k] * row[k] : row[k];
    }
    window_close(&window);
    return;
  }
  for (size_t k = 0; k < pairs->count; k++) {
    Pair pair = pair_after(pairs, k, (Pair){0, 0});
    double c = squared ? value[k] * value[k] : weight_at(value, k);
    sums[pair.i] += c;
    sums[pair.j] += c;
  }
}
