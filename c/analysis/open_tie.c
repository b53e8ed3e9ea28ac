#include "analysis/open_tie.h"

#include <math.h>

#include "fit/walk.h"
#include "pairs/source.h"
#include "pairs/ties.h"

enum { LEAST_POINTS = 32 }; // of the curve; on a rating scale every step is a jump
enum { PAIRS_PER_DIMENSION = 4 };
#define JUMP 1.2 // the last disparity over the one before

typedef struct {
  const bool *held;
  double top, enough;
  double *untied; // per object: its pairs with held ones, outside the tie
} OpenTie;

static Sums count_untied(void *context, const Batch *batch) {
  const OpenTie *tie = context;
  for (int k = 0; k < batch->count; k++) {
    Pair pair = batch->pair[k];
    if (!(batch->view.delta[batch->first + (size_t)k] < (1 - SINGLE_ROUNDING) * tie->top)) continue;
    batch->tally[pair.i] += tie->held[pair.j], batch->tally[pair.j] += tie->held[pair.i];
  }
  return (Sums){0};
}

static bool has_place(const OpenTie *tie, int object) {
  return tie->held[object] || tie->untied[object] >= tie->enough;
}

static void drop_tied(const Change *change, Stretch stretch) {
  const OpenTie *tie = change->context;
  Pair pair = {0, 0};
  for (size_t k = 0; k < stretch.count; k++) {
    pair = k ? pair_after(stretch.pairs, stretch.first + k, pair)
             : pair_at(stretch.pairs, stretch.first);
    if (fabs(stretch.delta[k] - tie->top) <= SINGLE_ROUNDING * tie->top && has_place(tie, pair.i) &&
        has_place(tie, pair.j))
      stretch.delta[k] = NAN;
  }
}

bool drop_open_tie(Arena *arena, Pairs *pairs, const bool *held, const Coordinates *map) {
  Curve curve = map->curve;
  if (curve.ties_kept || curve.count < LEAST_POINTS ||
      !(curve.dhat[curve.count - 1] > JUMP * curve.dhat[curve.count - 2]))
    return true;
  OpenTie *tie = NEW(arena, OpenTie, 1);
  double *untied = NEW(arena, double, pairs->nobj);
  if (!untied) return false;
  *tie = (OpenTie){held, curve.delta[curve.count - 1], PAIRS_PER_DIMENSION * map->ndim, untied};
  if (!walk_with_tally(pairs, NO_MAP, 0, count_untied, tie, untied, (size_t)pairs->nobj,
                       arena->error))
    return false;
  pairs_change(pairs, (Change){drop_tied, .context = tie});
  return true;
}
