// A view of some of this rank's pairs, wherever their values come from. Stored pairs are in view
// all at once. A thread has one view open at a time.
#pragma once
#include "pairs/partition.h"
#include "pairs/source.h"

typedef struct {
  const Pairs *pairs;
  size_t first, end;            // the positions in view
  const double *delta, *weight; // indexed by position, as stored arrays are
  int slot;                     // of its buffer, or -1
} PairView;

#define VIEWS_FRACTION 0.2 // of the memory allowed, for the views' buffers

// Streamed pairs need this before the first view. It takes a buffer for each thread.
bool views_prepare(Arena *arena, Pairs *pairs);
double view_bytes(int nobj);

static inline PairView view_on(const Pairs *pairs) {
  return (PairView){.pairs = pairs, .slot = -1};
}
void view_close(PairView *view);

// Brings into view the rows [first, end) of a triangle, VIEW_ROWS at most.
void view_show_rows(PairView *view, int first, int end);

// Brings into view `count` pairs (a row, or a few hundred at most), and perhaps more after them.
void view_show(PairView *view, size_t first, size_t count);

// Moves on to the pairs that follow, or closes the view at the end of this rank's partition.
bool view_next(PairView *view);

// The pair at `position`, in a loop that goes through the view's pairs in order.
static inline Pair view_pair(const PairView *view, size_t position, Pair before) {
  return position == view->first ? pair_at(view->pairs, position)
                                 : pair_after(view->pairs, position, before);
}

// What to index for `values`, which may be the pairs' `delta` or `weight`, another array, or NULL.
static inline const double *view_array(const PairView *view, const PairValues *values) {
  const Pairs *pairs = view->pairs;
  return values == pairs->delta    ? view->delta
         : values == pairs->weight ? view->weight
                                   : (const double *)values;
}
