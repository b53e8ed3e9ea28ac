// The constraint of --fix: the objects of a given map stay where they are, and only the pairs with
// a new object are fitted. The steps leave out the rows and columns of V that are held.
#include "models/constraint/fixed.h"

#include <math.h>

#include "base/linalg.h"
#include "data/anchors.h"
#include "data/curve.h"
#include "fit/walk.h"
#include "pairs/source.h"
#include "pairs/ties.h"

typedef struct {
  const bool *held;
  Curve curve;
  double enough;
  double *untied; // per object: its pairs with held ones, outside the tie
} OpenTie;

static Sums count_untied(void *context, const Batch *batch) {
  const OpenTie *tie = context;
  double top = tie->curve.delta[tie->curve.count - 1];
  for (int k = 0; k < batch->count; k++) {
    Pair pair = batch->pair[k];
    if (!(batch->view.delta[batch->first + (size_t)k] < (1 - SINGLE_ROUNDING) * top)) continue;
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
    pair = stretch_pair(stretch, k, pair);
    if (is_in_last_tie(tie->curve, stretch.delta[k]) && has_place(tie, pair.i) &&
        has_place(tie, pair.j))
      stretch.delta[k] = NAN;
  }
}

// The pairs of an open tie are marked as missing, for each new object that has enough others.
static bool drop_open_tie(Arena *arena, Pairs *pairs, const bool *held, const Coordinates *map) {
  Curve curve = map->curve;
  if (!has_open_tie(curve)) return true;
  OpenTie *tie = NEW(arena, OpenTie, 1);
  double *untied = NEW(arena, double, pairs->nobj);
  if (!untied) return false;
  *tie = (OpenTie){held, curve, UNTIED_PER_DIMENSION * map->ndim, untied};
  if (!walk_with_tally(pairs, NO_MAP, 0, count_untied, tie, untied, (size_t)pairs->nobj,
                       arena->error))
    return false;
  pairs_change(pairs, (Change){drop_tied, .context = tie});
  return true;
}

// Of pairs that are not stored, measures or reads just those with a new object, if they are few.
static bool pick_new_pairs(Arena *arena, Data *data, const Settings *settings, Coordinates *given) {
  Pairs *pairs = &data->pairs;
  bool needs_all =
      settings->model == MODEL_CLASSICAL && !(given->result && given->result->mean_squares);
  if (!pairs->pair_source || needs_all) return true;
  int nobj = pairs->nobj, count = 0, *new = NEW(arena, int, nobj);
  const int *position = match_held(arena, &data->labels, given);
  if (failed(arena->error)) return fail_at(arena->error, "%s", settings->fix);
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

static void drop_if_held(const Change *change, Stretch stretch) {
  const bool *held = change->context;
  Pair pair = {0, 0};
  for (size_t k = 0; k < stretch.count; k++) {
    pair = stretch_pair(stretch, k, pair);
    if (held[pair.i] && held[pair.j]) stretch.delta[k] = NAN;
  }
}

void drop_held_pairs(Pairs *pairs, const bool *held) {
  pairs_change(pairs, (Change){drop_if_held, .context = held});
}

bool hold_objects(ModelInstance *instance, Arena *arena, const Data *data, const Coordinates *given,
                  const int *position) {
  const Settings *settings = instance->settings;
  const Pairs *pairs = &data->pairs;
  bool *held = NEW(arena, bool, pairs->nobj);
  double *x = arrange_coordinates(arena, data, given, settings->ndim, position, false);
  if (!x) return false;
  int count = 0;
  for (int k = 0; k < pairs->nobj; k++) count += held[k] = position[k] >= 0;
  if (!count)
    return fail(
        arena->error,
        "none of its labels is in the data; give the mapped objects the same labels in both");
  if (count == pairs->nobj)
    return fail(
        arena->error,
        "it holds every object, so none is left to place; give data that has the new objects too");
  instance->fixed = (Fixed){.held = held, .x = x};
  return true;
}

bool hold_map(ModelInstance *instance, Arena *arena, const Data *data, const Coordinates *given) {
  if (instance->settings->transform != TRANSFORM_RATIO && !given->curve.count)
    return fail_usage(arena->error,
                      "it has no fitted transformation, which new objects need; give the "
                      "text, binary or JSON result of that fit, or fit numerically");
  if (!hold_objects(instance, arena, data, given, match_held(arena, &data->labels, given)))
    return false;
  instance->fixed.curve = given->curve;
  return true;
}

static bool hold(ModelInstance *instance, Arena *arena, Data *data, const Coordinates *given) {
  if (!hold_map(instance, arena, data, given)) return false;
  drop_held_pairs(&data->pairs, instance->fixed.held);
  return drop_open_tie(arena, &data->pairs, instance->fixed.held, given) &&
         data_validate(arena, data);
}

static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  (void)arena;
  scale_by(instance->fixed.x, 1 / instance->problem->unit,
           (size_t)data->pairs.nobj * (size_t)instance->settings->ndim);
  return true;
}

// Later starts move the new objects about, by the size of a dissimilarity.
static bool start_fixed(const ModelInstance *instance, Start *start, double *x) {
  size_t nobj = (size_t)start->nobj, size = nobj * (size_t)start->ndim;
  if (!start_out_of_sample(start, instance->fixed.x, x)) return false;
  for (size_t k = 0; start->index && k < size; k++)
    if (!instance->fixed.held[k % nobj]) x[k] += random_normal(start->random);
  return true;
}

// The held objects leave no choice.
static bool identify(Solution *solution, Result *result) {
  (void)solution, (void)result;
  return true;
}

const ModelPart FIXED_CONSTRAINT = {.prune = pick_new_pairs,
                                    .hold = hold,
                                    .set_up = set_up,
                                    .start = start_fixed,
                                    .identify = identify};
