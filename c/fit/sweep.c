#include "fit/sweep.h"

#include "base/linalg.h"
#include "pairs/view.h"

_Static_assert(CHUNK_GRAIN % PADDING == 0 && PADDING % REDUCTION_GRAIN == 0, "vectors are whole");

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
  sweep->pairs = pairs;
  sweep->x = arena_aligned(arena, length);
  return reduction_init(&sweep->reduction, arena, pairs, length + REDUCTION_GRAIN);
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

// Stored pairs also go VIEW_ROWS rows at a time, so that stress has the same bits as for unstored.
static double pass_rows(const Sweep *sweep, int first, int end, double *out) {
  PairView view = view_on(sweep->pairs);
  Pass pass = sweep->pass;
  double stress = 0;
  for (int row = first; row < end; row += VIEW_ROWS) {
    int stop = MIN(row + VIEW_ROWS, end);
    view_show_rows(&view, row, stop);
    pass.value = view_array(&view, sweep->value);
    pass.weight = view_array(&view, sweep->weight);
    stress += kernel->triangle(&pass, (size_t)row, (size_t)stop, out);
  }
  view_close(&view);
  return stress;
}

static void run_chunk(void *context, int chunk, double *out) {
  const Sweep *sweep = context;
  const Pairs *pairs = sweep->pairs;
  if (is_triangle(pairs))
    out[sweep->length] =
        pass_rows(sweep, chunk_row(pairs, chunk), chunk_row(pairs, chunk + 1), out);
  else {
    Span span = chunk_span(pairs, chunk);
    out[sweep->length] = kernel->list(&sweep->pass, span.first, span.end, out);
  }
}

double sweep_sum(Sweep *sweep, Summand *summand, void *context, double *out) {
  const double *sums =
      reduction_run(&sweep->reduction, sweep->length + REDUCTION_GRAIN, summand, context);
  size_t nobj = (size_t)sweep->pairs->nobj, step = object_step(sweep);
  for (size_t dim = 0; dim < (size_t)sweep->pass.ndim; dim++) {
    const double *from = sums + dim * dim_step(sweep);
    for (size_t i = 0; i < nobj; i++) out[dim * nobj + i] = from[i * step];
  }
  return sums[sweep->length];
}

double sweep_run(Sweep *sweep, Pass pass, const PairValues *value, const PairValues *weight,
                 double *out) {
  pass.pairs = sweep->pairs;
  pass.ndim = sweep->pass.ndim;
  pass.stride = sweep->pass.stride;
  pass.x = sweep->x;
  if (!is_triangle(pass.pairs))
    pass.value = own_array(pass.pairs, value), pass.weight = own_array(pass.pairs, weight);
  sweep->pass = pass, sweep->value = value, sweep->weight = weight;
  return sweep_sum(sweep, run_chunk, sweep, out);
}

void sweep_product(Sweep *sweep, PassKind kind, const PairValues *value, const double *x, int ndim,
                   double *out) {
  sweep_load(sweep, x, ndim);
  sweep_run(sweep, (Pass){.kind = kind}, value, NULL, out);
}

static void add_rows(const Sweep *sweep, int first_row, int end_row, double *sums) {
  const Pairs *pairs = sweep->pairs;
  bool squared = sweep->pass.kind == PASS_SQUARES;
  PairView view = view_on(pairs);
  for (int j = first_row; j < end_row; j++) {
    size_t first = triangle_start(pairs->nobj, j), length = (size_t)(pairs->nobj - 1 - j);
    view_show(&view, first, length);
    const double *row = view_array(&view, sweep->value) + first;
    sums[j] += kernel->total(row, squared ? row : NULL, length).sum;
    for (size_t k = 0; k < length; k++) sums[j + 1 + k] += squared ? row[k] * row[k] : row[k];
  }
  view_close(&view);
}

static void add_by_object(void *context, int chunk, double *sums) {
  const Sweep *sweep = context;
  const Pairs *pairs = sweep->pairs;
  if (is_triangle(pairs)) {
    add_rows(sweep, chunk_row(pairs, chunk), chunk_row(pairs, chunk + 1), sums);
    return;
  }
  Span span = chunk_span(pairs, chunk);
  const double *value = own_array(pairs, sweep->value);
  for (size_t k = span.first; k < span.end; k++) {
    Pair pair = pair_after(pairs, k, (Pair){0, 0});
    double c = weight_at(value, k);
    if (sweep->pass.kind == PASS_SQUARES) c *= c;
    sums[pair.i] += c;
    sums[pair.j] += c;
  }
}

void sweep_diagonal(const Sweep *sweep, PassKind kind, const PairValues *value, double *sums) {
  Sweep rows = {sweep->pairs, .pass.kind = kind, .value = value};
  size_t nobj = (size_t)sweep->pairs->nobj;
  copy_doubles(
      sums, reduction_run(&sweep->reduction, round_up(nobj, REDUCTION_GRAIN), add_by_object, &rows),
      nobj);
}
