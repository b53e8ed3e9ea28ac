#include "fast/duplicates.h"

#include <math.h>

#include "parallel/sort.h"

enum { LOOKED_BACK = 4, AT_ONCE = 1 << 14 }; // objects
#define TWINS 0.003                          // of the picking's unit
#define TOO_FAR 2                            // times their dissimilarity

static void draw_near(const Quick *quick, double *x, size_t object, size_t twin, double delta) {
  size_t nobj = (size_t)quick->nobj, size = nobj * (size_t)quick->ndim;
  double square = 0;
  for (size_t at = 0; at < size; at += nobj)
    square += (x[at + object] - x[at + twin]) * (x[at + object] - x[at + twin]);
  for (size_t at = 0; sqrt(square) > TOO_FAR * delta && at < size; at += nobj)
    x[at + object] = x[at + twin] + (x[at + object] - x[at + twin]) * delta / sqrt(square);
}

// Each of `count` objects is compared with those just before it in `order`.
static bool join_some(const Quick *quick, const uint32_t *order, size_t first, size_t count,
                      double *x, Arena *arena) {
  size_t picks = count * LOOKED_BACK;
  Pair *list = NEW(arena, Pair, picks);
  double *delta = NEW(arena, double, 2 * picks);
  if (!delta) return false;
  for (size_t k = 0; k < picks; k++) {
    size_t at = first + k / LOOKED_BACK;
    list[k] = pair_of((int)order[at], (int)order[at - MIN(at, 1 + k % LOOKED_BACK)]);
  }
  if (!pick_pairs(quick->picking.pairs, list, picks, delta, delta + picks, arena->error))
    return false;
  for (size_t from = 0; from < picks; from += LOOKED_BACK) {
    size_t best = from, object = order[first + from / LOOKED_BACK];
    for (size_t k = from; k < from + LOOKED_BACK; k++)
      if (delta[k] < delta[best] || isnan(delta[best])) best = k;
    if (delta[best] == 0) return refuse_weight(quick, list[best], arena->error);
    if (delta[best] < TWINS * quick->picking.unit)
      draw_near(quick, x, object, (size_t)(list[best].i + list[best].j) - object,
                delta[best] / quick->picking.unit);
  }
  arena_release(arena, list);
  arena_release(arena, delta);
  return true;
}

// Twins have the same nearest probe and nearly the same reach.
bool join_twins(const Quick *quick, Survey survey, double *x, Error *error) {
  Arena arena = {.error = error};
  size_t nobj = (size_t)quick->nobj;
  Keyed order;
  bool going = keyed_new(&arena, nobj, &order);
  for (size_t i = 0; going && i < nobj; i++) {
    order.key[i] = survey_key(survey, (int)i);
    order.position[i] = (uint32_t)i;
  }
  going = going && sort_keyed(error, order, nobj);
  for (size_t first = 1; going && first < nobj; first += AT_ONCE)
    going = join_some(quick, order.position, first, MIN(AT_ONCE, nobj - first), x, &arena);
  arena_free(&arena);
  return going;
}
