#include "core/supply.h"

#include <math.h>

#include "core/linalg.h"
#include "core/parallel.h"

// What `delta` and `weight` point to while they are only names.
static double supplied_delta = NAN, supplied_weight = NAN;

bool pairs_supply(Arena *arena, Supply supply, Pairs *pairs) {
  *pairs = (Pairs){.nobj = supply.nobj,
                   .count = triangle_size(supply.nobj),
                   .delta = &supplied_delta,
                   .weight = supply.weighted ? &supplied_weight : NULL,
                   .supply = NEW(arena, Supply, 1)};
  supply.error = arena->error;
  if (pairs->supply) *pairs->supply = supply;
  return pairs->supply != NULL;
}

typedef struct {
  Error *error;
  const char *place, *message;
} Failure;

static void record_failure(void *context, int unused) {
  const Failure *failure = context;
  (void)unused;
  fail(failure->error, "%s: %s", failure->place, failure->message);
}

void supply_fail(const Supply *supply, const char *place, const char *message) {
  parallel_exclusive(record_failure, &(Failure){supply->error, place, message}, 0);
}

static void make_changes(Stretch stretch) {
  const Supply *supply = stretch.pairs->supply;
  double *weight = stretch.weight;
  for (const Change *change = supply->changes; change < supply->changes + supply->change_count;
       change++) {
    stretch.weight = change->weighted ? weight : NULL;
    change->apply(change, stretch);
  }
}

void supply_rows(const Pairs *pairs, int first, int end, double *delta, double *weight) {
  size_t start = triangle_start(pairs->nobj, first);
  pairs->supply->kind->rows(pairs->supply, first, end, delta, weight);
  make_changes((Stretch){pairs, start, triangle_start(pairs->nobj, end) - start, delta, weight});
}

bool supply_uses_weights(const Pairs *pairs) {
  bool used = pairs->weight || pairs->supply->weighted;
  for (int k = 0; k < pairs->supply->change_count; k++) used |= pairs->supply->changes[k].weighted;
  return used;
}

typedef struct {
  const Pairs *pairs;
  double *delta, *weight;
} Storing;

static void store_band(void *context, int band) {
  const Storing *storing = context;
  int nobj = storing->pairs->nobj, first = band * WINDOW_ROWS;
  size_t start = triangle_start(nobj, first);
  supply_rows(storing->pairs, first, MIN(first + WINDOW_ROWS, nobj - 1), storing->delta + start,
              storing->weight ? storing->weight + start : NULL);
}

void pairs_replace_supplied(Arena *arena, Pairs *pairs, Pairs stored) {
  pairs->supply->kind->release(pairs->supply, arena);
  arena_release(arena, pairs->supply->pool);
  *pairs = stored;
}

bool pairs_store(Arena *arena, Pairs *pairs) {
  if (!pairs->supply) return true;
  Storing storing = {pairs, NEW(arena, double, pairs->count),
                     supply_uses_weights(pairs) ? NEW(arena, double, pairs->count) : NULL};
  if (failed(arena->error)) return false;
  parallel_for((pairs->nobj + WINDOW_ROWS - 2) / WINDOW_ROWS, store_band, &storing);
  if (!pairs->weight) arena_release(arena, storing.weight);
  pairs_replace_supplied(arena, pairs,
                         (Pairs){pairs->nobj, pairs->count, .delta = storing.delta,
                                 .weight = pairs->weight ? storing.weight : NULL});
  return !failed(arena->error);
}

typedef struct {
  const Pairs *pairs;
  Change change;
} Changing;

static void change_chunk(void *context, int chunk) {
  const Changing *changing = context;
  const Pairs *pairs = changing->pairs;
  int chunks = chunk_count(pairs->count);
  size_t first = chunk_start(pairs->count, chunks, chunk);
  changing->change.apply(
      &changing->change,
      (Stretch){pairs, first, chunk_start(pairs->count, chunks, chunk + 1) - first,
                pairs->delta + first, pairs->weight ? pairs->weight + first : NULL});
}

void pairs_change(Pairs *pairs, Change change) {
  Supply *supply = pairs->supply;
  change.weighted = pairs->weight;
  if (!supply) parallel_for(chunk_count(pairs->count), change_chunk, &(Changing){pairs, change});
  else if (supply->change_count == MOST_CHANGES)
    fail(supply->error, "too many options change pairs that are not stored; give more memory");
  else supply->changes[supply->change_count++] = change, supply->flawless = false;
}

bool pairs_derive(Arena *arena, const Pairs *pairs, Change change, Pairs *derived) {
  *derived = *pairs;
  if (pairs->supply) {
    if (!(derived->supply = NEW(arena, Supply, 1))) return false;
    *derived->supply = *pairs->supply;
  } else {
    if (!(derived->delta = NEW(arena, double, pairs->count))) return false;
    copy_doubles(derived->delta, pairs->delta, pairs->count);
  }
  pairs_change(derived, change);
  return true;
}

bool pairs_add_weights(Arena *arena, Pairs *pairs) {
  if (!pairs->weight)
    pairs->weight = pairs->supply ? &supplied_weight : NEW(arena, double, pairs->count);
  return pairs->weight != NULL;
}

void pairs_drop_weights(Arena *arena, Pairs *pairs) {
  if (!pairs->supply) arena_release(arena, pairs->weight);
  pairs->weight = NULL;
}

void pairs_pick(const Pairs *pairs, const Pair *list, size_t count, double *delta, double *weight) {
  const Supply *supply = pairs->supply;
  if (supply) supply->kind->pick(supply, list, count, delta, weight);
  for (size_t k = 0; k < count; k++) {
    size_t at = triangle_position(pairs->nobj, list[k]);
    if (!supply) delta[k] = pairs->delta[at], weight[k] = weight_at(pairs->weight, at);
    else if (supply->change_count) make_changes((Stretch){pairs, at, 1, delta + k, weight + k});
    if (!pairs->weight) weight[k] = 1;
  }
}

PairValue pair_value(const Pairs *pairs, size_t position) {
  if (!pairs->supply)
    return (PairValue){pairs->delta[position], weight_at(pairs->weight, position)};
  PairValue value = {0, 0};
  Pair pair = pair_at(pairs, position);
  pairs_pick(pairs, &pair, 1, &value.delta, &value.weight);
  return value;
}
