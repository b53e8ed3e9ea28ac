// Matching the objects of a second file (weights, coordinates) to those of the data.
#include <math.h>
#include <string.h>

#include "core/data.h"
#include "core/supply.h"

static bool same_labels(const Strings *a, const Strings *b) {
  if (a->count != b->count) return false;
  for (int k = 0; k < a->count; k++)
    if (strcmp(a->items[k], b->items[k]) != 0) return false;
  return true;
}

int match_labels(Arena *arena, const Strings *ours, const Strings *theirs, int *position) {
  StringIndex own = {.strings = ours}, other = {.strings = theirs};
  if (!index_update(arena, &own) || !index_update(arena, &other)) return 0;
  int found = 0;
  for (int k = 0; k < ours->count; k++) {
    position[k] = index_find(&other, ours->items[k]);
    found += position[k] >= 0;
  }
  if (found && (own.repeated || other.repeated))
    fail(arena->error,
         "the label %s occurs twice, so objects cannot be matched by label; rename "
         "one, or give both files the same order",
         own.repeated ? own.repeated : other.repeated);
  return found;
}

int *data_match(Arena *arena, const Data *data, const Strings *labels, int count) {
  int nobj = data->pairs.nobj, *position = NEW(arena, int, nobj);
  if (!position) return NULL;
  if (labels->count && !same_labels(&data->labels, labels)) {
    int found = match_labels(arena, &data->labels, labels, position);
    if (failed(arena->error)) return NULL;
    // Plain numbers on one side are labels only if the other side uses the same ones.
    if (found == MIN(nobj, count) || (data->labelled && has_own_labels(labels))) return position;
  }
  if (count != nobj) {
    fail(arena->error,
         "it has %d objects and the data has %d; give both files the same objects, "
         "or the same labels",
         count, nobj);
    return NULL;
  }
  for (int k = 0; k < nobj; k++) position[k] = k;
  return position;
}

const int *match_held(Arena *arena, const Strings *labels, const Coordinates *map) {
  int *position = NEW(arena, int, labels->count);
  if (!position || match_labels(arena, labels, &map->labels, position) ||
      has_own_labels(&map->labels))
    return position;
  for (int k = 0; k < labels->count; k++) position[k] = k < map->nobj ? k : -1;
  return position;
}

bool data_take_weights(Arena *arena, Data *data, const Data *weights) {
  Pairs *pairs = &data->pairs;
  const int *position = data_match(arena, data, &weights->labels, weights->pairs.nobj);
  if (!position || !pairs_store(arena, pairs) || !pairs_add_weights(arena, pairs)) return false;
  for (int k = 0; k < pairs->nobj; k++)
    if (position[k] < 0)
      return fail(arena->error, "it has no object %s; the labels must be those of the data",
                  data->labels.items[k]);
  Pair pair = {0, 0};
  for (size_t k = 0; k < pairs->count; k++) {
    pair = pair_after(pairs, k, pair);
    size_t at = pair_position(&weights->pairs, pair_of(position[pair.i], position[pair.j]));
    pairs->weight[k] = at < weights->pairs.count ? weights->pairs.delta[at] : NAN;
  }
  return data_settle(arena, data);
}
