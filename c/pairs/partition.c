#include "pairs/partition.h"

#include "parallel/parallel.h"

enum { USUAL_DIMENSIONS = 2, ALWAYS_WORTHWHILE = 4 }; // the second in chunks

int pairs_chunks(const Pairs *pairs) {
  size_t least = MAX(LEAST_CHUNK_WORK, (size_t)pairs->nobj * USUAL_DIMENSIONS * PAIRS_PER_OUTPUT);
  int chunks = MIN(chunk_count(pairs->count), ALWAYS_WORTHWHILE);
  while (2 * (size_t)chunks * least <= pairs->count) chunks *= 2;
  return chunks;
}

int chunk_row(const Pairs *pairs, int chunk) {
  if (!chunk) return 0;
  size_t start = chunk_start(pairs->count, pairs_chunks(pairs), chunk);
  return start == pairs->count ? pairs->nobj - 1
                               : pair_at(pairs, start).j / CHUNK_GRAIN * CHUNK_GRAIN;
}

static size_t chunk_position(const Pairs *pairs, int chunk) {
  if (!chunk) return 0;
  size_t start = chunk_start(pairs->count, pairs_chunks(pairs), chunk);
  if (start == pairs->count) return start;
  return is_triangle(pairs) ? triangle_start(pairs->nobj, chunk_row(pairs, chunk))
                            : start / CHUNK_GRAIN * CHUNK_GRAIN;
}

Span chunk_span(const Pairs *pairs, int chunk) {
  return (Span){chunk_position(pairs, chunk), chunk_position(pairs, chunk + 1)};
}

Span partition_of(const Pairs *pairs, int rank) {
  Span chunks = ranks_part(pairs->ranks, (size_t)pairs_chunks(pairs), rank);
  return (Span){chunk_position(pairs, (int)chunks.first), chunk_position(pairs, (int)chunks.end)};
}

Pair global_pair_at(const Pairs *pairs, size_t position) {
  if (is_triangle(pairs) || !pairs->partial) return pair_at(pairs, position);
  Pair pair = span_has(own_partition(pairs), position) ? pair_at(pairs, position) : (Pair){0, 0};
  uint64_t key = ranks_combined(pairs->ranks, COMBINE_BITS, pair_key(pair));
  return (Pair){(int32_t)(key & UINT32_MAX), (int32_t)(key >> 32)};
}

// The first rank's partition comes first, so it keeps that where it is.
static Span from_first(const void *context, int rank) {
  const Pairs *pairs = context;
  return pairs->ranks.own || !rank ? (Span){0, 0} : partition_of(pairs, rank);
}

static bool scatter_array(Arena *arena, const Pairs *pairs, PairValues **values) {
  Span own = own_partition(pairs);
  if (!*values) return true;
  double *part = pairs->ranks.own ? NEW(arena, double, span_length(own)) : (double *)*values;
  if (!part) return false;
  ranks_scatter(pairs->ranks, part, from_first, pairs, part, sizeof *part);
  part = arena_resize(arena, part, span_length(own), sizeof *part);
  *values = array_around(part, own.first, sizeof *part);
  return part != NULL;
}

bool pairs_scatter(Ranks ranks, Arena *arena, Pairs *pairs, bool whole) {
  ranks_broadcast(ranks, 0, pairs, sizeof *pairs); // its pointers say which arrays there are
  pairs->ranks = ranks;
  pairs->partial = !whole && is_triangle(pairs);
  if (pairs->partial)
    return scatter_array(arena, pairs, &pairs->delta) &&
           scatter_array(arena, pairs, &pairs->weight);
  double *delta = stored_delta(pairs), *weight = stored_weight(pairs);
  bool copied = RANKS_COPY(ranks, arena, pairs->list, pairs->count) &&
                RANKS_COPY(ranks, arena, delta, pairs->count) &&
                RANKS_COPY(ranks, arena, weight, pairs->count);
  pairs->delta = as_values(delta), pairs->weight = as_values(weight);
  return copied;
}

static Span to_first(const void *pairs, int rank) {
  return rank ? (Span){0, 0} : own_partition(pairs);
}

void *collect_array(Arena *arena, const Pairs *pairs, const void *array, size_t size) {
  if (!pairs->partial || !array) return pairs->ranks.own ? NULL : (void *)array;
  void *whole = pairs->ranks.own ? NULL : arena_new(arena, pairs->count, size);
  if (!failed(arena->error)) ranks_scatter(pairs->ranks, array, to_first, pairs, whole, size);
  return whole;
}

Pairs collect_pairs(Arena *arena, const Pairs *pairs) {
  Pairs whole = {.nobj = pairs->nobj, .count = pairs->count};
  whole.list = collect_array(arena, pairs, pairs->list, sizeof *pairs->list);
  whole.packed = collect_array(arena, pairs, pairs->packed, sizeof *pairs->packed);
  whole.delta = collect_array(arena, pairs, own_delta(pairs), sizeof(double));
  whole.weight = collect_array(arena, pairs, own_weight(pairs), sizeof(double));
  return whole;
}
