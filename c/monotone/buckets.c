#include "monotone/buckets.h"

#include <string.h>

#include "parallel/parallel.h"

#ifndef LARGEST_LOT
#define LARGEST_LOT ((size_t)1 << 31)
#endif

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS, FIRST_SHIFT = 55, MOST_SLICES = 16 };

// The two digits above this one hold little more than the exponent, so they set few keys apart.
enum { SIFTING_SHIFT = FIRST_SHIFT - 2 * DIGIT_BITS };

bool entries_new(Arena *arena, size_t count, bool packed, bool weighted, Entries *entries) {
  *entries = (Entries){
      count, NEW(arena, uint64_t, count), packed ? NEW(arena, uint32_t, count) : NULL,
      packed ? NULL : NEW(arena, Pair, count), weighted ? NEW(arena, double, count) : NULL};
  return !failed(arena->error);
}

static void entries_release(Arena *arena, Entries entries) {
  void *arrays[] = {entries.key, entries.packed, entries.list, entries.weight};
  for (size_t k = 0; k < COUNT_OF(arrays); k++) arena_release(arena, arrays[k]);
}

int lots_per_rank(const Pairs *sorted) {
  size_t most = 1;
  for (int rank = 0; rank <= sorted->ranks.last; rank++)
    most = MAX(most, span_length(share_of(sorted, rank)));
  return (int)((most - 1) / LARGEST_LOT + 1);
}

static Span part_of(Span whole, int parts, int part) {
  return (Span){whole.first + chunk_start(span_length(whole), parts, part),
                whole.first + chunk_start(span_length(whole), parts, part + 1)};
}

Span lot_span(const Pairs *sorted, int rank, int lot) {
  return part_of(share_of(sorted, rank), lots_per_rank(sorted), lot);
}

// A splitter is the key at which a lot begins. The entries fall into classes: below the first
// splitter, equal to it, between it and the next, and so on.
typedef struct {
  Ranks ranks;
  Entries from, to;
  int per_rank, lots, slices;
  size_t *start;      // [lots + 1]: of each lot among all sorted pairs, and later among own entries
  uint64_t *splitter; // the distinct ones, in order; while they are sought, their leading digits
  size_t splitters;
  int shift;
  size_t *kept;    // [slices]: how many keys may still be splitters; they wait in `to`
  size_t cells;    // of each slice's counts
  uint64_t *count; // [slices][cells]
  int turn;        // which of each rank's lots is being sent
} Deal;

// The first splitter that is not below `key`.
static inline size_t splitter_for(const Deal *deal, uint64_t key) {
  size_t low = 0;
  for (size_t left = deal->splitters; left > 1; left -= left / 2)
    low += deal->splitter[low + left / 2 - 1] < key ? left / 2 : 0;
  return low + (deal->splitter[low] < key);
}

static inline size_t class_of(const Deal *deal, uint64_t key) {
  size_t at = splitter_for(deal, key);
  return 2 * at + (deal->splitter[at] == key);
}

static void count_digits(void *context, int slice) {
  const Deal deal = *(Deal *)context;
  uint64_t *count = memset(deal.count + (size_t)slice * deal.cells, 0, deal.cells * sizeof *count);
  Span span = part_of((Span){0, deal.from.count}, deal.slices, slice);
  bool sifted = deal.shift < SIFTING_SHIFT;
  const uint64_t *key = (sifted ? deal.to.key : deal.from.key) + span.first;
  size_t keys = sifted ? deal.kept[slice] : span_length(span), kept = 0;
  for (size_t k = 0; k < keys; k++) {
    uint64_t leading = key[k] >> deal.shift;
    size_t at = splitter_for(&deal, leading / DIGITS);
    if (deal.splitter[at] != leading / DIGITS) continue;
    count[at * DIGITS + leading % DIGITS]++;
    if (deal.shift <= SIFTING_SHIFT) deal.to.key[span.first + kept++] = key[k];
  }
  deal.kept[slice] = kept;
}

// Beyond the last stands a value that no key has.
static void take_distinct(Deal *deal, const uint64_t *found) {
  deal->splitters = 0;
  for (int lot = 0; lot < deal->lots; lot++)
    if (!lot || found[lot] != found[lot - 1]) deal->splitter[deal->splitters++] = found[lot];
  deal->splitter[deal->splitters] = UINT64_MAX;
}

// A digit at a time, from counts over all ranks. `place` is a lot's start among the keys that begin
// with the digits found.
static void find_splitters(Deal *deal, uint64_t *found, size_t *place) {
  for (int lot = 0; lot < deal->lots; lot++)
    place[lot] = MIN(deal->start[lot], deal->start[deal->lots] - 1);
  for (deal->shift = FIRST_SHIFT; deal->shift >= 0; deal->shift -= DIGIT_BITS) {
    take_distinct(deal, found);
    deal->cells = deal->splitters * DIGITS;
    parallel_for(deal->slices, count_digits, deal);
    for (size_t k = deal->cells; k < (size_t)deal->slices * deal->cells; k++)
      deal->count[k % deal->cells] += deal->count[k];
    ranks_combine(deal->ranks, COMBINE_SUM, deal->count, deal->cells);
    for (int lot = 0; lot < deal->lots; lot++) {
      const uint64_t *count = deal->count + splitter_for(deal, found[lot]) * DIGITS;
      for (found[lot] *= DIGITS; place[lot] >= *count; found[lot]++) place[lot] -= *count++;
    }
  }
  take_distinct(deal, found);
}

static void count_classes(void *context, int slice) {
  const Deal deal = *(Deal *)context;
  uint64_t *count = memset(deal.count + (size_t)slice * deal.cells, 0, deal.cells * sizeof *count);
  Span span = part_of((Span){0, deal.from.count}, deal.slices, slice);
  for (size_t k = span.first; k < span.end; k++) count[class_of(&deal, deal.from.key[k])]++;
}

static void order_by_class(void *context, int slice) {
  const Deal deal = *(Deal *)context;
  uint64_t *next = deal.count + (size_t)slice * deal.cells;
  Span span = part_of((Span){0, deal.from.count}, deal.slices, slice);
  for (size_t k = span.first; k < span.end; k++) {
    size_t at = next[class_of(&deal, deal.from.key[k])]++;
    deal.to.key[at] = deal.from.key[k];
    if (deal.to.packed) deal.to.packed[at] = deal.from.packed[k];
    if (deal.to.list) deal.to.list[at] = deal.from.list[k];
    if (deal.to.weight) deal.to.weight[at] = deal.from.weight[k];
  }
}

// Turns the counts into places to write, and the lots' starts into places among those.
static void lay_out(Deal *deal, size_t classes, uint64_t *own) {
  uint64_t *before = own + classes, *all = before + classes, written = 0, sorted = 0;
  for (size_t kind = 0; kind < classes; kind++) {
    for (int slice = 0; slice < deal->slices; slice++) {
      uint64_t *next = deal->count + (size_t)slice * deal->cells + kind, count = *next;
      *next = written;
      written += count, own[kind] += count;
    }
    before[kind] = all[kind] = own[kind];
  }
  ranks_sum_before(deal->ranks, before, classes);
  ranks_combine(deal->ranks, COMBINE_SUM, all, classes);
  size_t kind = 0;
  written = 0;
  for (int lot = 0; lot <= deal->lots; lot++) {
    size_t start = deal->start[lot];
    for (; kind + 1 < classes && sorted + all[kind] < start; kind++)
      sorted += all[kind], written += own[kind];
    size_t first = sorted + before[kind];
    deal->start[lot] = written + MIN(own[kind], MAX(start, first) - first);
  }
}

static Span lot_for(const void *context, int rank) {
  const Deal *deal = context;
  const size_t *start = deal->start + rank * deal->per_rank + deal->turn;
  return (Span){start[0], start[1]};
}

static void send_lots(Deal *deal, const Pairs *sorted, Entries in) {
  Entries out = deal->to;
  Ranks ranks = deal->ranks;
  for (deal->turn = 0; deal->turn < deal->per_rank; deal->turn++) {
    size_t at = lot_span(sorted, ranks.own, deal->turn).first - own_share(sorted).first;
    ranks_deal(ranks, out.key, lot_for, deal, in.key + at, sizeof *in.key);
    if (in.packed) ranks_deal(ranks, out.packed, lot_for, deal, in.packed + at, sizeof *in.packed);
    if (in.list) ranks_deal(ranks, out.list, lot_for, deal, in.list + at, sizeof *in.list);
    if (in.weight) ranks_deal(ranks, out.weight, lot_for, deal, in.weight + at, sizeof *in.weight);
  }
}

bool deal_into_lots(Arena *arena, const Pairs *sorted, Entries *entries) {
  Deal deal = {sorted->ranks, *entries, .per_rank = lots_per_rank(sorted),
               .slices = MIN(MOST_SLICES, parallel_threads())};
  deal.lots = deal.per_rank * ranks_count(deal.ranks);
  if (deal.lots == 1) return true;
  Arena scratch = {.error = arena->error};
  size_t lots = (size_t)deal.lots, *place = NEW(&scratch, size_t, lots);
  uint64_t *found = NEW(&scratch, uint64_t, lots);
  uint64_t *tallies = NEW(&scratch, uint64_t, 3 * (2 * lots + 1));
  deal.start = NEW(&scratch, size_t, lots + 1);
  deal.splitter = NEW(&scratch, uint64_t, lots + 1);
  deal.kept = NEW(&scratch, size_t, (size_t)deal.slices);
  deal.count = NEW(&scratch, uint64_t, (size_t)deal.slices * lots * DIGITS);
  if (entries_new(&scratch, entries->count, entries->packed, entries->weight, &deal.to)) {
    for (int lot = 0; lot < deal.lots; lot++)
      deal.start[lot + 1] =
          part_of(share_of(sorted, lot / deal.per_rank), deal.per_rank, lot % deal.per_rank).end;
    find_splitters(&deal, found, place);
    deal.cells = deal.splitters * DIGITS; // which keeps the slices' counts far apart
    parallel_for(deal.slices, count_classes, &deal);
    lay_out(&deal, 2 * deal.splitters + 1, tallies);
    parallel_for(deal.slices, order_by_class, &deal);
    entries_release(arena, *entries);
    if (entries_new(arena, span_length(own_share(sorted)), deal.to.packed, deal.to.weight, entries))
      send_lots(&deal, sorted, *entries);
  }
  arena_free(&scratch);
  return !failed(arena->error);
}
