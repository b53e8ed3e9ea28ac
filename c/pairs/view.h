// A view of some of this rank's pairs, wherever their values come from. Stored pairs are in view
// all at once. A thread has one window open at a time.
#pragma once
#include "pairs/partition.h"
#include "pairs/source.h"

typedef struct {
  const Pairs *pairs;
  size_t first, end;            // the positions in view
  const double *delta, *weight; // indexed by position, as stored arrays are
  int slot;                     // of its buffer, or -1
} Window;

#define WINDOWS_SHARE 0.2 // of the memory allowed

// Pairs with a supply need this before the first window. It takes a buffer for each thread.
bool windows_prepare(Arena *arena, Pairs *pairs);
double window_bytes(int nobj);

static inline Window window_on(const Pairs *pairs) { return (Window){.pairs = pairs, .slot = -1}; }
void window_close(Window *window);

// Brings into view the rows [first, end) of a triangle, WINDOW_ROWS at most.
void window_show_rows(Window *window, int first, int end);

// Brings into view `count` pairs (a row, or a few hundred at most), and whatever is handy after
// them.
void window_show(Window *window, size_t first, size_t count);

// Moves on to the pairs that follow, or closes the window after the last of this rank's share.
bool window_next(Window *window);

// The pair at `position`, in a loop that goes through the window's pairs in order.
static inline Pair window_pair(const Window *window, size_t position, Pair before) {
  return position == window->first ? pair_at(window->pairs, position)
                                   : pair_after(window->pairs, position, before);
}

// What to index for `array`, which may be the pairs' `delta` or `weight`, another array, or NULL.
static inline const double *window_array(const Window *window, const double *array) {
  const Pairs *pairs = window->pairs;
  return array == pairs->delta ? window->delta : array == pairs->weight ? window->weight : array;
}
