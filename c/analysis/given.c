#include "analysis/given.h"

#include <math.h>

#include "analysis/open_tie.h"
#include "data/anchors.h"
#include "pairs/source.h"

// With `all` false, objects that the file lacks stay at 0.
static double *arrange(Arena *arena, const Data *data, const Coordinates *given, int ndim,
                       const int *position, bool all) {
  size_t nobj = (size_t)data->pairs.nobj;
  if (given->ndim != ndim)
    fail(arena->error, "it has %d dimensions and ndim is %d; give --ndim %d", given->ndim, ndim,
         given->ndim);
  double *x = NEW(arena, double, nobj *(size_t)ndim);
  for (size_t k = 0; x && position && k < nobj * (size_t)ndim; k++) {
    int at = position[k % nobj];
    x[k] = at >= 0 ? given->x[k / nobj * (size_t)given->nobj + (size_t)at] : all ? NAN : 0;
    if (!isfinite(x[k]))
      fail(arena->error, "it has no finite coordinates for %s; give them for every object",
           data->labels.items[k % nobj]);
  }
  return failed(arena->error) ? NULL : x;
}

double *arrange_start(Arena *arena, const Data *data, const Coordinates *given, int ndim) {
  size_t nobj = (size_t)data->pairs.nobj, size = nobj * (size_t)ndim;
  double *x = arrange(arena, data, given, ndim,
                      data_match(arena, data, &given->labels, given->nobj), true),
         largest = 0;
  if (!x) return NULL;
  for (size_t k = 0; k < size; k++) largest = fmax(largest, fabs(x[k] - x[k / nobj * nobj]));
  if (largest == 0) {
    fail(arena->error, "all its points are the same; spread them out");
    return NULL;
  }
  for (size_t k = 0; k < size; k++) x[k] = ldexp(x[k], -ilogb(largest));
  return x;
}

bool pick_new_pairs(Arena *arena, Data *data, const Coordinates *given) {
  Pairs *pairs = &data->pairs;
  if (!pairs->pair_source) return true;
  int nobj = pairs->nobj, count = 0, *new = NEW(arena, int, nobj);
  const int *position = match_held(arena, &data->labels, given);
  if (failed(arena->error)) return false;
  for (int k = 0; k < nobj; k++)
    if (position[k] < 0) new[count++] = k;
  size_t wanted = pairs->count - triangle_size(nobj - count);
  if (!count || !is_better_listed(nobj, wanted)) return true;
  Pairs few = {.nobj = nobj,
               .list = NEW(arena, Pair, wanted),
               .delta = new_values(arena, wanted),
               .weight = pairs->weight ? new_values(arena, wanted) : NULL};
  if (failed(arena->error)) return false;
  for (int j = 0, next = 0; j < nobj; j++) {
    bool is_new = position[j] < 0;
    next += is_new;
    for (int i = j + 1; is_new && i < nobj; i++) few.list[few.count++] = (Pair){i, j};
    for (int k = next; !is_new && k < count; k++) few.list[few.count++] = (Pair){new[k], j};
  }
  if (!pick_pairs(pairs, few.list, few.count, stored_delta(&few), stored_weight(&few),
                  arena->error))
    return false;
  pairs_replace(arena, pairs, few);
  return data_validate(arena, data);
}

static void drop_held_pairs(const Change *change, Stretch stretch) {
  const bool *held = change->context;
  Pair pair = {0, 0};
  for (size_t k = 0; k < stretch.count; k++) {
    pair = k ? pair_after(stretch.pairs, stretch.first + k, pair)
             : pair_at(stretch.pairs, stretch.first);
    if (held[pair.i] && held[pair.j]) stretch.delta[k] = NAN;
  }
}

double *arrange_held(Arena *arena, Data *data, const Coordinates *given, const Settings *settings,
                     Fixed *fixed) {
  Pairs *pairs = &data->pairs;
  if (settings->transform != TRANSFORM_RATIO && !given->curve.count)
    fail_usage(arena->error, "it has no fitted transformation, which new objects need; give the "
                             "text, binary or JSON result of that fit, or fit numerically");
  const int *position = match_held(arena, &data->labels, given);
  bool *held = NEW(arena, bool, pairs->nobj);
  double *x = arrange(arena, data, given, settings->ndim, position, false);
  if (!x) return NULL;
  int count = 0;
  for (int k = 0; k < pairs->nobj; k++) count += held[k] = position[k] >= 0;
  if (!count || count == pairs->nobj) {
    fail(
        arena->error,
        count
            ? "it holds every object, so none is left to place; give data that has the new objects "
              "too"
            : "none of its labels is in the data; give the mapped objects the same labels in both");
    return NULL;
  }
  pairs_change(pairs, (Change){drop_held_pairs, .context = held});
  if (!drop_open_tie(arena, pairs, held, given)) return NULL;
  *fixed = (Fixed){held, given->curve};
  return data_validate(arena, data) ? x : NULL;
}
