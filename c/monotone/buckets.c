#include "monotone/buckets.h"

#include <string.h>

#include "parallel/parallel.h"

#ifndef LARGEST_BUCKET
#define LARGEST_BUCKET ((size_t)1 << 31)
#endif

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS, FIRST_SHIFT = 55, MOST_SLICES = 16 };

// Higher digits hold little more than the exponent. From this one on, keys that cannot be splitters
// are dropped from the search.
enum { SIFTING_SHIFT = FIRST_SHIFT - 2 * DIGIT_BITS };

bool entries_new(Arena *arena, size_t count, bool packed, bool weighted, SortEntries *entries) {
  *entries = (SortEntries){
      count, NEW(arena, uint64_t, count), packed ? NEW(arena, uint32_t, count) : NULL,
      packed ? NULL : NEW(arena, Pair, count), weighted ? NEW(arena, double, count) : NULL};
  return !failed(arena->error);
}

static void entries_release(Arena *arena, SortEntries entries) {
  void *arrays[] = {entries.key, entries.packed, entries.list, entries.weight};
  for (size_t k = 0; k < COUNT_OF(arrays); k++) arena_release(arena, arrays[k]);
}

int buckets_per_rank(const Pairs *sorted) {
  size_t most = 1;
  for (int rank = 0; rank <= sorted->ranks.last; rank++)
    most = MAX(most, span_length(partition_of(sorted, rank)));
  return (int)((most - 1) / LARGEST_BUCKET + 1);
}

static Span part_of(Span whole, int parts, int part) {
  return (Span){whole.first + chunk_start(span_length(whole), parts, part),
                whole.first + chunk_start(span_length(whole), parts, part + 1)};
}

Span bucket_span(const Pairs *sorted, int rank, int bucket) {
  return part_of(partition_of(sorted, rank), buckets_per_rank(sorted), bucket);
}

// A splitter is the key at which a bucket begins. The entries fall into classes: below the first
// splitter, equal to it, between it and the next, and so on.
typedef struct {
  Ranks ranks;
  SortEntries from, to;
  int per_rank, buckets, slices;
  size_t *start;      // [buckets + 1]: among all sorted pairs, and later among own entries
  uint64_t *splitter; // the distinct ones, in order; while they are sought, their leading digits
  size_t splitters;
  int shift;
  size_t *kept;    // [slices]: how many keys may still be splitters; they are kept in `to`
  size_t counters; // of each slice's counts
  uint64_t *count; // [slices][cells]
  int turn;        // which of each rank's buckets is being sent
} Scatter;

// The first splitter that is not below `key`.
static inline size_t splitter_for(const Scatter *scatter, uint64_t key) {
  size_t low = 0;
  for (size_t left = scatter->splitters; left > 1; left -= left / 2)
    low += scatter->splitter[low + left / 2 - 1] < key ? left / 2 : 0;
  return low + (scatter->splitter[low] < key);
}

static inline size_t class_of(const Scatter *scatter, uint64_t key) {
  size_t at = splitter_for(scatter, key);
  return 2 * at + (scatter->splitter[at] == key);
}

static void count_digits(void *context, int slice) {
  const Scatter scatter = *(Scatter *)context;
  uint64_t *count =
      memset(scatter.count + (size_t)slice * scatter.counters, 0, scatter.counters * sizeof *count);
  Span span = part_of((Span){0, scatter.from.count}, scatter.slices, slice);
  bool sifted = scatter.shift < SIFTING_SHIFT;
  const uint64_t *key = (sifted ? scatter.to.key : scatter.from.key) + span.first;
  size_t keys = sifted ? scatter.kept[slice] : span_length(span), kept = 0;
  for (size_t k = 0; k < keys; k++) {
    uint64_t leading = key[k] >> scatter.shift;
    size_t at = splitter_for(&scatter, leading / DIGITS);
    if (scatter.splitter[at] != leading / DIGITS) continue;
    count[at * DIGITS + leading % DIGITS]++;
    if (scatter.shift <= SIFTING_SHIFT) scatter.to.key[span.first + kept++] = key[k];
  }
  scatter.kept[slice] = kept;
}

// Takes the distinct keys found as splitters, and ends them with a sentinel.
static void take_distinct(Scatter *scatter, const uint64_t *found) {
  scatter->splitters = 0;
  for (int bucket = 0; bucket < scatter->buckets; bucket++)
    if (!bucket || found[bucket] != found[bucket - 1])
      scatter->splitter[scatter->splitters++] = found[bucket];
  scatter->splitter[scatter->splitters] = UINT64_MAX;
}

// Radix selection: finds the splitters a digit at a time, from counts over all ranks. `place` is a
// bucket's start among the keys that begin with the digits found so far.
static void find_splitters(Scatter *scatter, uint64_t *found, size_t *place) {
  for (int bucket = 0; bucket < scatter->buckets; bucket++)
    place[bucket] = MIN(scatter->start[bucket], scatter->start[scatter->buckets] - 1);
  for (scatter->shift = FIRST_SHIFT; scatter->shift >= 0; scatter->shift -= DIGIT_BITS) {
    take_distinct(scatter, found);
    scatter->counters = scatter->splitters * DIGITS;
    parallel_for(scatter->slices, count_digits, scatter);
    for (size_t k = scatter->counters; k < (size_t)scatter->slices * scatter->counters; k++)
      scatter->count[k % scatter->counters] += scatter->count[k];
    ranks_combine(scatter->ranks, COMBINE_SUM, scatter->count, scatter->counters);
    for (int bucket = 0; bucket < scatter->buckets; bucket++) {
      const uint64_t *count = scatter->count + splitter_for(scatter, found[bucket]) * DIGITS;
      for (found[bucket] *= DIGITS; place[bucket] >= *count; found[bucket]++)
        place[bucket] -= *count++;
    }
  }
  take_distinct(scatter, found);
}

static void count_classes(void *context, int slice) {
  const Scatter scatter = *(Scatter *)context;
  uint64_t *count =
      memset(scatter.count + (size_t)slice * scatter.counters, 0, scatter.counters * sizeof *count);
  Span span = part_of((Span){0, scatter.from.count}, scatter.slices, slice);
  for (size_t k = span.first; k < span.end; k++) count[class_of(&scatter, scatter.from.key[k])]++;
}

static void order_by_class(void *context, int slice) {
  const Scatter scatter = *(Scatter *)context;
  uint64_t *next = scatter.count + (size_t)slice * scatter.counters;
  Span span = part_of((Span){0, scatter.from.count}, scatter.slices, slice);
  for (size_t k = span.first; k < span.end; k++) {
    size_t at = next[class_of(&scatter, scatter.from.key[k])]++;
    scatter.to.key[at] = scatter.from.key[k];
    if (scatter.to.packed) scatter.to.packed[at] = scatter.from.packed[k];
    if (scatter.to.list) scatter.to.list[at] = scatter.from.list[k];
    if (scatter.to.weight) scatter.to.weight[at] = scatter.from.weight[k];
  }
}

// Turns the counts into places to write, and the buckets' starts into places among those.
static void lay_out(Scatter *scatter, size_t classes, uint64_t *own) {
  uint64_t *before = own + classes, *all = before + classes, written = 0, sorted = 0;
  for (size_t kind = 0; kind < classes; kind++) {
    for (int slice = 0; slice < scatter->slices; slice++) {
      uint64_t *next = scatter->count + (size_t)slice * scatter->counters + kind, count = *next;
      *next = written;
      written += count, own[kind] += count;
    }
    before[kind] = all[kind] = own[kind];
  }
  ranks_sum_before(scatter->ranks, before, classes);
  ranks_combine(scatter->ranks, COMBINE_SUM, all, classes);
  size_t kind = 0;
  written = 0;
  for (int bucket = 0; bucket <= scatter->buckets; bucket++) {
    size_t start = scatter->start[bucket];
    for (; kind + 1 < classes && sorted + all[kind] < start; kind++)
      sorted += all[kind], written += own[kind];
    size_t first = sorted + before[kind];
    scatter->start[bucket] = written + MIN(own[kind], MAX(start, first) - first);
  }
}

static Span bucket_for(const void *context, int rank) {
  const Scatter *scatter = context;
  const size_t *start = scatter->start + rank * scatter->per_rank + scatter->turn;
  return (Span){start[0], start[1]};
}

static void send_buckets(Scatter *scatter, const Pairs *sorted, SortEntries in) {
  SortEntries out = scatter->to;
  Ranks ranks = scatter->ranks;
  for (scatter->turn = 0; scatter->turn < scatter->per_rank; scatter->turn++) {
    size_t at = bucket_span(sorted, ranks.own, scatter->turn).first - own_partition(sorted).first;
    ranks_scatter(ranks, out.key, bucket_for, scatter, in.key + at, sizeof *in.key);
    if (in.packed)
      ranks_scatter(ranks, out.packed, bucket_for, scatter, in.packed + at, sizeof *in.packed);
    if (in.list) ranks_scatter(ranks, out.list, bucket_for, scatter, in.list + at, sizeof *in.list);
    if (in.weight)
      ranks_scatter(ranks, out.weight, bucket_for, scatter, in.weight + at, sizeof *in.weight);
  }
}

bool scatter_into_buckets(Arena *arena, const Pairs *sorted, SortEntries *entries) {
  Scatter scatter = {sorted->ranks, *entries, .per_rank = buckets_per_rank(sorted),
                     .slices = MIN(MOST_SLICES, parallel_threads())};
  scatter.buckets = scatter.per_rank * ranks_count(scatter.ranks);
  if (scatter.buckets == 1) return true;
  Arena scratch = {.error = arena->error};
  size_t buckets = (size_t)scatter.buckets, *place = NEW(&scratch, size_t, buckets);
  uint64_t *found = NEW(&scratch, uint64_t, buckets);
  uint64_t *tallies = NEW(&scratch, uint64_t, 3 * (2 * buckets + 1));
  scatter.start = NEW(&scratch, size_t, buckets + 1);
  scatter.splitter = NEW(&scratch, uint64_t, buckets + 1);
  scatter.kept = NEW(&scratch, size_t, (size_t)scatter.slices);
  scatter.count = NEW(&scratch, uint64_t, (size_t)scatter.slices * buckets * DIGITS);
  if (entries_new(&scratch, entries->count, entries->packed, entries->weight, &scatter.to)) {
    for (int bucket = 0; bucket < scatter.buckets; bucket++)
      scatter.start[bucket + 1] = part_of(partition_of(sorted, bucket / scatter.per_rank),
                                          scatter.per_rank, bucket % scatter.per_rank)
                                      .end;
    find_splitters(&scatter, found, place);
    scatter.counters = scatter.splitters * DIGITS; // which keeps the slices' counts far apart
    parallel_for(scatter.slices, count_classes, &scatter);
    lay_out(&scatter, 2 * scatter.splitters + 1, tallies);
    parallel_for(scatter.slices, order_by_class, &scatter);
    entries_release(arena, *entries);
    if (entries_new(arena, span_length(own_partition(sorted)), scatter.to.packed, scatter.to.weight,
                    entries))
      send_buckets(&scatter, sorted, *entries);
  }
  arena_free(&scratch);
  return !failed(arena->error);
}
