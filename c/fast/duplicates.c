#include "fast/duplicates.h"

#include <math.h>

#include "parallel/sort.h"

enum { LOOKED_BACK = 4, AT_ONCE = 1 << 14 }; // objects
#define DUPLICATES 0.003 // the largest delta of near-duplicates, in picking.unit
#define TOO_FAR 2        // a d / delta above this is corrected

static void draw_near(const FastProblem *fast, double *x, size_t object, size_t duplicate,
                      double delta) {
  size_t nobj = (size_t)fast->nobj, size = nobj * (size_t)fast->ndim;
  double square = 0;
  for (size_t at = 0; at < size; at += nobj)
    square += (x[at + object] - x[at + duplicate]) * (x[at + object] - x[at + duplicate]);
  for (size_t at = 0; sqrt(square) > TOO_FAR * delta && at < size; at += nobj)
    x[at + object] =
        x[at + duplicate] + (x[at + object] - x[at + duplicate]) * delta / sqrt(square);
}

// Each of `count` objects is compared with those just before it in `order`.
static bool join_some(const FastProblem *fast, const uint32_t *order, size_t first, size_t count,
                      double *x, Arena *arena) {
  size_t picks = count * LOOKED_BACK;
  Pair *list = NEW(arena, Pair, picks);
  double *delta = NEW(arena, double, 2 * picks);
  if (!delta) return false;
  for (size_t k = 0; k < picks; k++) {
    size_t at = first + k / LOOKED_BACK;
    list[k] = pair_of((int)order[at], (int)order[at - MIN(at, 1 + k % LOOKED_BACK)]);
  }
  if (!pick_pairs(fast->picking.pairs, list, picks, delta, delta + picks, arena->error))
    return false;
  for (size_t from = 0; from < picks; from += LOOKED_BACK) {
    size_t best = from, object = order[first + from / LOOKED_BACK];
    for (size_t k = from; k < from + LOOKED_BACK; k++)
      if (delta[k] < delta[best] || isnan(delta[best])) best = k;
    size_t other = (size_t)(list[best].i + list[best].j) - object;
    bool stays = is_held(fast, (int)object);
    if (stays && is_held(fast, (int)other)) continue;
    if (delta[best] == 0) return refuse_weight(fast, list[best], arena->error);
    if (delta[best] < DUPLICATES * fast->picking.unit)
      draw_near(fast, x, stays ? other : object, stays ? object : other,
                delta[best] / fast->picking.unit);
  }
  arena_release(arena, list);
  arena_release(arena, delta);
  return true;
}

// Near-duplicates are neighbours when sorted by pilot_key.
bool join_duplicates(const FastProblem *fast, Pilot pilot, double *x, Error *error) {
  Arena arena = {.error = error};
  size_t nobj = (size_t)fast->nobj;
  Keyed order;
  bool going = keyed_new(&arena, nobj, &order) && sort_by_pilot(pilot, fast->nobj, order, error);
  for (size_t first = 1; going && first < nobj; first += AT_ONCE)
    going = join_some(fast, order.position, first, MIN(AT_ONCE, nobj - first), x, &arena);
  arena_free(&arena);
  return going;
}
