#include "monotone/sorted_pairs.h"

#include <string.h>

#include "monotone/buckets.h"
#include "pairs/ties.h"
#include "parallel/parallel.h"
#include "parallel/sort.h"

enum { BAND = 16 };

typedef struct {
  const Pairs *source;
  size_t first_chunk;
  size_t *start; // of each of this rank's chunks among the entries
  SortEntries entries;
} Entering;

static void count_present(void *context, int index) {
  const Entering *entering = context;
  const double *weight = own_weight(entering->source);
  Span span = chunk_span(entering->source, (int)entering->first_chunk + index);
  size_t present = span_length(span);
  for (size_t k = span.first; weight && k < span.end; k++) present -= !(weight[k] > 0);
  entering->start[index + 1] = present;
}

static inline size_t enter(const Pairs *source, const SortEntries *entries, size_t at,
                           size_t position, Pair pair) {
  if (!(weight_at(own_weight(source), position) > 0)) return at;
  entries->key[at] = key_of(own_delta(source)[position]);
  if (entries->weight) entries->weight[at] = own_weight(source)[position];
  if (entries->list) entries->list[at] = pair;
  else entries->packed[at] = (uint32_t)pair.i << 16 | (uint32_t)pair.j;
  return at + 1;
}

// Ties keep the order of entry. Going along the diagonals of a band of rows gives neighbouring
// pairs different objects, so that their updates in a pass do not wait for each other.
static void enter_chunk(void *context, int index) {
  const Entering *entering = context;
  const Pairs source = *entering->source;
  const SortEntries entries = entering->entries;
  int chunk = (int)entering->first_chunk + index, nobj = source.nobj;
  size_t at = entering->start[index];
  if (!is_triangle(&source)) {
    Span span = chunk_span(&source, chunk);
    for (size_t k = span.first; k < span.end; k++)
      at = enter(&source, &entries, at, k, source.list[k]);
    return;
  }
  for (int first = chunk_row(&source, chunk), end = chunk_row(&source, chunk + 1); first < end;
       first += BAND)
    for (int gap = 1; first + gap < nobj; gap++)
      for (int j = first; j < MIN(first + BAND, end) && j + gap < nobj; j++) {
        Pair pair = {j + gap, j};
        at = enter(&source, &entries, at, triangle_position(nobj, pair), pair);
      }
}

static bool enter_all(Arena *arena, const Pairs *source, bool weighted, SortEntries *entries) {
  Span own = own_chunks(source);
  int chunks = (int)span_length(own);
  Entering entering = {source, own.first, .start = NEW(arena, size_t, (size_t)chunks + 1)};
  if (!entering.start) return false;
  parallel_for(chunks, count_present, &entering);
  for (int k = 0; k < chunks; k++) entering.start[k + 1] += entering.start[k];
  if (!entries_new(arena, entering.start[chunks], source->nobj <= MAX_PACKED_OBJECTS, weighted,
                   &entering.entries))
    return false;
  parallel_for(chunks, enter_chunk, &entering);
  arena_release(arena, entering.start);
  *entries = entering.entries;
  return true;
}

// A packed pair without a weight is sorted in place of its position, which saves a permutation.
static bool sort_bucket(SortEntries entries, size_t first, size_t count, Error *error) {
  if (entries.packed && !entries.weight)
    return sort_keyed(error, (Keyed){entries.key + first, entries.packed + first}, count);
  Arena arena = {.error = error};
  Keyed order = {entries.key + first, NEW(&arena, uint32_t, count)};
  for (size_t k = 0; order.position && k < count; k++) order.position[k] = (uint32_t)k;
  if (order.position && sort_keyed(error, order, count)) {
    order.key = NEW(&arena, uint64_t, count); // the sorted ones are still needed
    if (order.key && entries.packed) keyed_gather(order, count, entries.packed + first, 4);
    if (order.key && entries.list) keyed_gather(order, count, entries.list + first, 8);
    if (order.key && entries.weight) keyed_gather(order, count, entries.weight + first, 8);
  }
  arena_free(&arena);
  return !failed(error);
}

static bool sort_entries(Arena *arena, const Pairs *sorted, SortEntries *entries) {
  if (!scatter_into_buckets(arena, sorted, entries)) return false;
  for (int bucket = 0, buckets = buckets_per_rank(sorted); bucket < buckets; bucket++) {
    Span span = bucket_span(sorted, sorted->ranks.own, bucket);
    if (!sort_bucket(*entries, span.first - own_partition(sorted).first, span_length(span),
                     arena->error))
      return false;
  }
  return true;
}

bool sorted_pairs_init(SortedPairs *sorted, Arena *arena, const Pairs *source, size_t ndat,
                       bool weighted, bool valued, double tolerance) {
  SortEntries entries;
  if (!enter_all(arena, source, weighted, &entries)) return false;
  Pairs *pairs = &sorted->pairs;
  *pairs = (Pairs){source->nobj,           ndat,
                   entries.list,           entries.packed,
                   .ranks = source->ranks, .partial = source->ranks.last};
  if (!sort_entries(arena, pairs, &entries)) return false;
  Span own = own_partition(pairs);
  pairs->list = array_around(entries.list, own.first, sizeof *pairs->list);
  pairs->packed = array_around(entries.packed, own.first, sizeof *pairs->packed);
  pairs->weight = array_around(entries.weight, own.first, sizeof(double));
  SortedKeys keys = {pairs->ranks, array_around(entries.key, own.first, sizeof *entries.key), own};
  sorted->tolerance = tolerance;
  sorted->joined = join_partitioned_ties(keys, tolerance);
  sorted->split = tolerance > 0 && tolerance < COARSE_ROUNDING && look_like_split_ties(keys);
  sorted->tied = NEW_PART(arena, uint8_t, ((Span){own.first, own.end + 1}));
  if (valued) pairs->delta = as_values(NEW_PART(arena, double, own));
  if (failed(arena->error)) return false;
  mark_ties(keys, sorted->tied);
  for (size_t k = own.first; valued && k < own.end; k++)
    own_delta(pairs)[k] = value_of(keys.key[k]);
  arena_release(arena, entries.key);
  return true;
}

size_t tie_end(const uint8_t *tied, size_t position, size_t count) {
  if (position + 1 == count || !tied[position + 1]) return position + 1;
  const uint8_t *next = memchr(tied + position + 1, 0, count - position - 1);
  return next ? (size_t)(next - tied) : count;
}

size_t sorted_tie_end(const SortedPairs *sorted, size_t position) {
  const Pairs *pairs = &sorted->pairs;
  Span own = own_partition(pairs);
  size_t from = MAX(own.first, position + 1);
  const uint8_t *next = from < own.end ? memchr(sorted->tied + from, 0, own.end - from) : NULL;
  return ranks_combined(pairs->ranks, COMBINE_LEAST,
                        next ? (size_t)(next - sorted->tied) : pairs->count);
}

size_t sorted_last_tie(const SortedPairs *sorted) {
  Span own = own_partition(&sorted->pairs);
  size_t end = own.end;
  while (end > own.first && sorted->tied[end - 1]) end--;
  return ranks_combined(sorted->pairs.ranks, COMBINE_MOST, end > own.first ? end - 1 : 0);
}
