#include "pairs/view.h"

#include <stdatomic.h>

#include "base/limits.h"
#include "parallel/parallel.h"

typedef struct WindowPool {
  int slots;
  atomic_bool taken[MOST_THREADS];
  double buffers[]; // [slots][2][WINDOW_ROWS][nobj]
} WindowPool;

static size_t buffer_length(int nobj) { return (size_t)WINDOW_ROWS * (size_t)nobj; }

double window_bytes(int nobj) { return 2.0 * sizeof(double) * (double)buffer_length(nobj); }

// The buffers take a small share of the memory at most: threads are given up for that.
bool windows_prepare(Arena *arena, Pairs *pairs) {
  Supply *supply = pairs->supply;
  if (!is_streamed(pairs) || supply->pool) return true;
  double affordable = WINDOWS_SHARE * allowed_memory().bytes / window_bytes(pairs->nobj);
  if (affordable < parallel_threads()) parallel_set_threads(MAX(1, (int)affordable));
  size_t bytes = (size_t)parallel_threads() * (size_t)window_bytes(pairs->nobj);
  supply->pool = arena_new(arena, sizeof(WindowPool) + bytes, 1);
  if (supply->pool) supply->pool->slots = parallel_threads();
  return supply->pool != NULL;
}

void window_close(Window *window) {
  if (window->slot >= 0) window->pairs->supply->pool->taken[window->slot] = false;
  window->slot = -1;
}

static double *take_buffer(Window *window) {
  WindowPool *pool = window->pairs->supply->pool;
  for (int slot = 0; window->slot < 0; slot = (slot + 1) % pool->slots)
    if (!atomic_exchange(&pool->taken[slot], true)) window->slot = slot;
  return pool->buffers + 2 * (size_t)window->slot * buffer_length(window->pairs->nobj);
}

static void show_stored(Window *window) {
  const Pairs *pairs = window->pairs;
  Span own = own_share(pairs);
  *window = (Window){pairs, own.first, own.end, pairs->delta, pairs->weight, -1};
}

void window_show_rows(Window *window, int first, int end) {
  const Pairs *pairs = window->pairs;
  if (!is_streamed(pairs)) {
    if (!window->end) show_stored(window);
    return;
  }
  double *delta = take_buffer(window), *weight = delta + buffer_length(pairs->nobj);
  supply_rows(pairs, first, end, delta, weight);
  window->first = triangle_start(pairs->nobj, first);
  window->end = triangle_start(pairs->nobj, end);
  window->delta = array_around(delta, window->first, sizeof *delta);
  window->weight = pairs->weight ? array_around(weight, window->first, sizeof *weight) : NULL;
}

void window_show(Window *window, size_t first, size_t count) {
  const Pairs *pairs = window->pairs;
  if (first >= window->first && first + count <= window->end) return;
  int row = is_streamed(pairs) ? pair_at(pairs, first).j : 0;
  window_show_rows(window, row, MIN(row + WINDOW_ROWS, pairs->nobj - 1));
}

bool window_next(Window *window) {
  Span own = own_share(window->pairs);
  size_t next = MAX(window->end, own.first);
  if (next < own.end) window_show(window, next, 1);
  else window_close(window);
  window->end = MIN(window->end, own.end);
  return next < own.end;
}
