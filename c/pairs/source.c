#include "pairs/source.h"

#include "base/linalg.h"
#include "pairs/partition.h"
#include "parallel/parallel.h"

// The values of streamed pairs are these addresses, by which view_array tells the two apart.
static const double STREAMED[2];
#define STREAMED_DELTA as_values(STREAMED)
#define STREAMED_WEIGHT as_values(STREAMED + 1)

bool pairs_from_source(Arena *arena, PairSource pair_source, Pairs *pairs) {
  *pairs = (Pairs){.nobj = pair_source.nobj,
                   .count = triangle_size(pair_source.nobj),
                   .delta = STREAMED_DELTA,
                   .weight = pair_source.weighted ? STREAMED_WEIGHT : NULL,
                   .pair_source = NEW(arena, PairSource, 1)};
  pair_source.error = arena->error;
  if (pairs->pair_source) *pairs->pair_source = pair_source;
  return pairs->pair_source != NULL;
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

void pair_source_fail(const PairSource *pair_source, const char *place, const char *message) {
  parallel_exclusive(record_failure, &(Failure){pair_source->error, place, message}, 0);
}

static void make_changes(Stretch stretch) {
  const PairSource *pair_source = stretch.pairs->pair_source;
  double *weight = stretch.weight;
  for (const Change *change = pair_source->changes;
       change < pair_source->changes + pair_source->change_count; change++) {
    stretch.weight = change->weighted ? weight : NULL;
    change->apply(change, stretch);
  }
}

void pair_source_rows(const Pairs *pairs, int first, int end, double *delta, double *weight) {
  size_t start = triangle_start(pairs->nobj, first);
  pairs->pair_source->kind->rows(pairs->pair_source, first, end, delta, weight);
  make_changes((Stretch){pairs, start, triangle_start(pairs->nobj, end) - start, delta, weight});
}

bool pair_source_uses_weights(const Pairs *pairs) {
  bool used = pairs->weight || pairs->pair_source->weighted;
  for (int k = 0; k < pairs->pair_source->change_count; k++)
    used |= pairs->pair_source->changes[k].weighted;
  return used;
}

typedef struct {
  const Pairs *pairs;
  int first, end; // rows
  double *delta, *weight;
} Storing;

static void store_band(void *context, int band) {
  const Storing *storing = context;
  int first = storing->first + band * VIEW_ROWS;
  size_t start = triangle_start(storing->pairs->nobj, first);
  pair_source_rows(storing->pairs, first, MIN(first + VIEW_ROWS, storing->end),
                   storing->delta + start, storing->weight ? storing->weight + start : NULL);
}

void pairs_replace(Arena *arena, Pairs *pairs, Pairs stored) {
  if (pairs->pair_source) {
    pairs->pair_source->kind->release(pairs->pair_source, arena);
    arena_release(arena, pairs->pair_source->pool);
  }
  if (pairs->partial) {
    RELEASE_PART(arena, own_delta(pairs), own_partition(pairs));
    RELEASE_PART(arena, own_weight(pairs), own_partition(pairs));
  }
  *pairs = stored;
}

bool pairs_store(Arena *arena, Pairs *pairs) {
  if (!is_streamed(pairs)) return true;
  Span own = own_partition(pairs), chunks = own_chunks(pairs);
  Storing storing = {pairs, chunk_row(pairs, (int)chunks.first), chunk_row(pairs, (int)chunks.end),
                     NEW_PART(arena, double, own),
                     pair_source_uses_weights(pairs) ? NEW_PART(arena, double, own) : NULL};
  if (failed(arena->error)) return false;
  parallel_for((storing.end - storing.first + VIEW_ROWS - 1) / VIEW_ROWS, store_band, &storing);
  if (!pairs->weight) RELEASE_PART(arena, storing.weight, own);
  Pairs stored = {pairs->nobj, pairs->count, .delta = as_values(storing.delta),
                  .weight = pairs->weight ? as_values(storing.weight) : NULL};
  if (pairs->ranks.last) {
    arena_release(arena, pairs->pair_source->pool);
    pairs->pair_source->pool = NULL;
    pairs->delta = stored.delta, pairs->weight = stored.weight, pairs->partial = true;
  } else pairs_replace(arena, pairs, stored);
  return !failed(arena->error);
}

typedef struct {
  const Pairs *pairs;
  Change change;
  Span held;
} Changing;

static void change_chunk(void *context, int chunk) {
  const Changing *changing = context;
  const Pairs *pairs = changing->pairs;
  size_t count = span_length(changing->held);
  size_t first = changing->held.first + chunk_start(count, chunk_count(count), chunk);
  size_t end = changing->held.first + chunk_start(count, chunk_count(count), chunk + 1);
  changing->change.apply(&changing->change,
                         (Stretch){pairs, first, end - first, own_delta(pairs) + first,
                                   pairs->weight ? own_weight(pairs) + first : NULL});
}

void pairs_change(Pairs *pairs, Change change) {
  PairSource *pair_source = pairs->pair_source;
  Span held = held_span(pairs);
  change.weighted = pairs->weight;
  if (!is_streamed(pairs))
    parallel_for(chunk_count(span_length(held)), change_chunk, &(Changing){pairs, change, held});
  if (!pair_source) return;
  if (pair_source->change_count == MOST_CHANGES)
    fail(pair_source->error, "too many options change pairs that are not stored; give more memory");
  else pair_source->changes[pair_source->change_count++] = change, pair_source->known_valid = false;
}

bool pairs_derive(Arena *arena, const Pairs *pairs, Change change, Pairs *derived) {
  *derived = *pairs;
  if (pairs->pair_source) {
    if (!(derived->pair_source = NEW(arena, PairSource, 1))) return false;
    *derived->pair_source = *pairs->pair_source;
  }
  if (!is_streamed(pairs)) {
    Span held = held_span(pairs);
    if (!(derived->delta = as_values(NEW_PART(arena, double, held)))) return false;
    copy_doubles(own_delta(derived) + held.first, own_delta(pairs) + held.first, span_length(held));
  }
  pairs_change(derived, change);
  return true;
}

bool pairs_add_weights(Arena *arena, Pairs *pairs) {
  if (!pairs->weight)
    pairs->weight =
        is_streamed(pairs) ? STREAMED_WEIGHT : as_values(NEW_PART(arena, double, held_span(pairs)));
  return pairs->weight != NULL;
}

void pairs_drop_weights(Arena *arena, Pairs *pairs) {
  if (!is_streamed(pairs)) RELEASE_PART(arena, own_weight(pairs), held_span(pairs));
  pairs->weight = NULL;
}

static void pick_stored(const Pairs *pairs, const Pair *list, size_t count, double *delta,
                        double *weight) {
  Span held = held_span(pairs);
  for (size_t k = 0; k < count; k++) {
    size_t at = triangle_position(pairs->nobj, list[k]);
    delta[k] = span_has(held, at) ? own_delta(pairs)[at] : 0;
    weight[k] = span_has(held, at) ? weight_at(own_weight(pairs), at) : 0;
  }
  if (!pairs->partial) return;
  ranks_combine(pairs->ranks, COMBINE_BITS, delta, count);
  ranks_combine(pairs->ranks, COMBINE_BITS, weight, count);
}

void pairs_pick(const Pairs *pairs, const Pair *list, size_t count, double *delta, double *weight) {
  const PairSource *pair_source = pairs->pair_source;
  if (!pair_source) {
    pick_stored(pairs, list, count, delta, weight);
    return;
  }
  pair_source->kind->pick(pair_source, list, count, delta, weight);
  for (size_t k = 0; k < count; k++) {
    size_t at = triangle_position(pairs->nobj, list[k]);
    if (pair_source->change_count) make_changes((Stretch){pairs, at, 1, delta + k, weight + k});
    if (!pairs->weight) weight[k] = 1;
  }
}

PairValue own_pair_value(const Pairs *pairs, size_t position) {
  if (is_streamed(pairs)) return pair_value(pairs, position);
  return (PairValue){own_delta(pairs)[position], weight_at(own_weight(pairs), position)};
}

PairValue pair_value(const Pairs *pairs, size_t position) {
  if (!pairs->pair_source && !pairs->partial) return own_pair_value(pairs, position);
  PairValue value = {0, 0};
  Pair pair = pair_at(pairs, position);
  pairs_pick(pairs, &pair, 1, &value.delta, &value.weight);
  return value;
}
