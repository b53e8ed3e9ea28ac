// Near-duplicates are neighbours when sorted by pilot_key. Other close pairs lie where the objects
// are dense, so each round measures all objects against those with the nearest neighbours so far.
#include "fast/least.h"

#include <math.h>

#include "data/feature_source.h"
#include "pairs/view.h"

enum { ROUNDS = 8, ANCHORS = 192 };

static double least_of_all(const Picking *picking) {
  double least = INFINITY;
  for (PairView view = view_on(picking->pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++)
      if (view.delta[k] < least) least = view.delta[k];
  return ranks_extreme(picking->pairs->ranks, COMBINE_LEAST, least) / picking->unit;
}

typedef struct {
  int anchors[ANCHORS];
  float *nearest; // per object: its least dissimilarity so far
} Round;

static void note_nearest(void *context, const Measured *block) {
  const Round *round = context;
  float least[BLOCK_SIZE];
  int objects[BLOCK_SIZE] = {0};
  for (int k = 0; k < BLOCK_SIZE; k++) least[k] = INFINITY;
  for (int k = 0; k < block->count; k++) objects[k] = block->objects[k];
  for (int anchor = 0; anchor < ANCHORS; anchor++)
    for (int k = 0, at = anchor * BLOCK_SIZE; k < BLOCK_SIZE; k++, at++) {
      bool present = block->weight ? block->weight[at] > 0 : objects[k] != round->anchors[anchor];
      least[k] = (present & (block->delta[at] < least[k])) ? block->delta[at] : least[k];
    }
  for (int k = 0; k < block->count; k++)
    round->nearest[objects[k]] = MIN(round->nearest[objects[k]], least[k]);
}

static bool measure_neighbours(const FastProblem *fast, Pilot pilot, Keyed order, float *nearest,
                               Arena *arena) {
  size_t count = (size_t)fast->nobj - 1;
  Pair *list = NEW(arena, Pair, count);
  double *delta = NEW(arena, double, count);
  if (!delta || !sort_by_pilot(pilot, fast->nobj, order, arena->error)) return false;
  for (size_t k = 0; k < count; k++)
    list[k] = pair_of((int)order.position[k], (int)order.position[k + 1]);
  if (!pick_pairs(fast->picking.pairs, list, count, delta, NULL, arena->error)) return false;
  nearest[order.position[count]] = INFINITY;
  for (size_t k = 0; k < count; k++)
    nearest[order.position[k]] =
        isnan(delta[k]) ? INFINITY : (float)(delta[k] / fast->picking.unit);
  arena_release(arena, list);
  arena_release(arena, delta);
  return true;
}

static bool search(const FastProblem *fast, Pilot pilot, double *least, Arena *arena) {
  int nobj = fast->nobj;
  Keyed order;
  Round round = {.nearest = NEW(arena, float, nobj)};
  bool *used = NEW(arena, bool, nobj);
  bool going = keyed_new(arena, (size_t)nobj, &order) &&
               measure_neighbours(fast, pilot, order, round.nearest, arena);
  for (int done = 0; going && done < ROUNDS; done++) {
    Arena scratch = {.error = arena->error};
    for (int i = 0; i < nobj; i++)
      order.key[i] = key_of(used[i] ? INFINITY : round.nearest[i]), order.position[i] = (uint32_t)i;
    if (!sort_keyed(arena->error, order, (size_t)nobj)) return false;
    for (int k = 0; k < ANCHORS; k++) used[round.anchors[k] = (int)order.position[k]] = true;
    Measuring measuring = {fast, round.anchors, ANCHORS, .visit = note_nearest, .context = &round};
    observe_work(fast->observer, "seeking the least dissimilarity");
    going = measuring_init(&measuring, &scratch) &&
            measure_shared_blocks(&measuring, 0, (nobj + BLOCK_SIZE - 1) / BLOCK_SIZE,
                                  &(Filled){round.nearest, sizeof *round.nearest}, 1, arena->error);
    arena_free(&scratch);
  }
  *least = INFINITY;
  for (int i = 0; going && i < nobj; i++) *least = MIN(*least, round.nearest[i]);
  return going;
}

bool find_least(const FastProblem *fast, Pilot pilot, double *least, Error *error) {
  if (!measure_behind(fast->picking.pairs)) {
    *least = least_of_all(&fast->picking);
    return !failed(error);
  }
  Arena arena = {.error = error};
  bool found = search(fast, pilot, least, &arena);
  arena_free(&arena);
  return found;
}
