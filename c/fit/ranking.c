#include "fit/ranking.h"

#include <string.h>

#include "core/parallel.h"
#include "core/sort.h"
#include "core/ties.h"

enum { BAND = 16 };

typedef struct {
  const Pairs *source;
  Ranking *ranking;
  Keyed order;
  int chunks;
} Sorting;

static void enter(const Sorting *sorting, size_t at, size_t position) {
  bool present = weight_at(sorting->source->weight, position) > 0;
  sorting->order.key[at] =
      present ? key_of(sorting->source->delta[position]) : key_of(__builtin_inf());
  sorting->order.position[at] = (uint32_t)position;
}

// Ties keep the order of entry. Going along the diagonals of a band of rows gives neighbouring
// pairs different objects, so that their updates in a pass do not wait for each other.
static void enter_bands(void *context, int chunk) {
  const Sorting *sorting = context;
  int nobj = sorting->source->nobj;
  for (int first = chunk * BAND; first < nobj - 1; first += sorting->chunks * BAND) {
    size_t at = triangle_start(nobj, first);
    for (int gap = 1; first + gap < nobj; gap++)
      for (int j = first; j < first + BAND && j + gap < nobj; j++)
        enter(sorting, at++, triangle_position(nobj, (Pair){j + gap, j}));
  }
}

static void describe_chunk(void *context, int chunk) {
  const Sorting sorting = *(Sorting *)context;
  const Pairs pairs = sorting.ranking->pairs, source = *sorting.source;
  uint8_t *tied = sorting.ranking->tied;
  size_t end = chunk_start(pairs.count, sorting.chunks, chunk + 1);
  for (size_t k = chunk_start(pairs.count, sorting.chunks, chunk); k < end; k++) {
    size_t position = sorting.order.position[k];
    Pair pair = pair_at(&source, position);
    tied[k] = k > 0 && sorting.order.key[k] == sorting.order.key[k - 1];
    if (pairs.delta) pairs.delta[k] = value_of(sorting.order.key[k]);
    if (pairs.weight) pairs.weight[k] = source.weight[position];
    if (pairs.list) pairs.list[k] = pair;
    else pairs.packed[k] = (uint32_t)pair.i << 16 | (uint32_t)pair.j;
  }
}

bool ranking_init(Ranking *ranking, Arena *arena, const Pairs *source, size_t ndat, bool weighted,
                  bool valued, double tolerance) {
  Sorting sorting = {.source = source, .ranking = ranking, .chunks = chunk_count(source->count)};
  if (!keyed_new(arena, source->count, &sorting.order)) return false;
  if (is_triangle(source)) parallel_for(sorting.chunks, enter_bands, &sorting);
  else
    for (size_t k = 0; k < source->count; k++) enter(&sorting, k, k);
  if (!sort_keyed(arena->error, sorting.order, source->count)) return false;
  ranking->tolerance = tolerance;
  ranking->joined = join_ties(sorting.order.key, ndat, tolerance);
  ranking->split =
      tolerance > 0 && tolerance < COARSE_ROUNDING && look_like_split_ties(sorting.order.key, ndat);

  Pairs *pairs = &ranking->pairs;
  *pairs = (Pairs){.nobj = source->nobj, .count = ndat};
  if (source->nobj <= MAX_PACKED_OBJECTS) pairs->packed = sorting.order.position;
  else pairs->list = NEW(arena, Pair, ndat);
  if (weighted) pairs->weight = NEW(arena, double, ndat);
  if (valued) pairs->delta = NEW(arena, double, ndat);
  ranking->tied = NEW(arena, uint8_t, ndat + 1);
  if (!ranking->tied) return false;
  parallel_for(sorting.chunks, describe_chunk, &sorting);
  arena_release(arena, sorting.order.key);
  if (pairs->list) arena_release(arena, sorting.order.position);
  return true;
}

size_t tie_end(const uint8_t *tied, size_t position, size_t count) {
  if (!tied[position + 1]) return position + 1;
  const uint8_t *next = memchr(tied + position + 1, 0, count - position - 1);
  return next ? (size_t)(next - tied) : count;
}
