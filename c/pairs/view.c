#include "pairs/view.h"

#include <stdatomic.h>

#include "base/limits.h"
#include "parallel/parallel.h"

typedef struct ViewBuffers {
  int slots;
  atomic_bool taken[MOST_THREADS];
  double buffers[]; // [slots][2][VIEW_ROWS][nobj]
} ViewBuffers;

static size_t buffer_length(int nobj) { return (size_t)VIEW_ROWS * (size_t)nobj; }

double view_bytes(int nobj) { return 2.0 * sizeof(double) * (double)buffer_length(nobj); }

// Lowers the number of threads if their buffers would take more than VIEWS_FRACTION of the memory.
bool views_prepare(Arena *arena, Pairs *pairs) {
  PairSource *pair_source = pairs->pair_source;
  if (!is_streamed(pairs) || pair_source->pool) return true;
  double affordable = VIEWS_FRACTION * allowed_memory().bytes / view_bytes(pairs->nobj);
  if (affordable < parallel_threads()) parallel_set_threads(MAX(1, (int)affordable));
  size_t bytes = (size_t)parallel_threads() * (size_t)view_bytes(pairs->nobj);
  pair_source->pool = arena_new(arena, sizeof(ViewBuffers) + bytes, 1);
  if (pair_source->pool) pair_source->pool->slots = parallel_threads();
  return pair_source->pool != NULL;
}

void view_close(PairView *view) {
  if (view->slot >= 0) view->pairs->pair_source->pool->taken[view->slot] = false;
  view->slot = -1;
}

static double *take_buffer(PairView *view) {
  ViewBuffers *pool = view->pairs->pair_source->pool;
  for (int slot = 0; view->slot < 0; slot = (slot + 1) % pool->slots)
    if (!atomic_exchange(&pool->taken[slot], true)) view->slot = slot;
  return pool->buffers + 2 * (size_t)view->slot * buffer_length(view->pairs->nobj);
}

static void show_stored(PairView *view) {
  const Pairs *pairs = view->pairs;
  Span own = own_partition(pairs);
  *view = (PairView){pairs, own.first, own.end, own_delta(pairs), own_weight(pairs), -1};
}

void view_show_rows(PairView *view, int first, int end) {
  const Pairs *pairs = view->pairs;
  if (!is_streamed(pairs)) {
    if (!view->end) show_stored(view);
    return;
  }
  double *delta = take_buffer(view), *weight = delta + buffer_length(pairs->nobj);
  pair_source_rows(pairs, first, end, delta, weight);
  view->first = triangle_start(pairs->nobj, first);
  view->end = triangle_start(pairs->nobj, end);
  view->delta = array_around(delta, view->first, sizeof *delta);
  view->weight = pairs->weight ? array_around(weight, view->first, sizeof *weight) : NULL;
}

void view_show(PairView *view, size_t first, size_t count) {
  const Pairs *pairs = view->pairs;
  if (first >= view->first && first + count <= view->end) return;
  int row = is_streamed(pairs) ? pair_at(pairs, first).j : 0;
  view_show_rows(view, row, MIN(row + VIEW_ROWS, pairs->nobj - 1));
}

bool view_next(PairView *view) {
  Span own = own_partition(view->pairs);
  size_t next = MAX(view->end, own.first);
  if (next < own.end) view_show(view, next, 1);
  else view_close(view);
  view->end = MIN(view->end, own.end);
  return next < own.end;
}
