// Ties among sorted keys that are partitioned among ranks. Each rank tests the chains inside its
// partition. Those that reach an end of it are assembled from the end chains of all ranks.
#include <math.h>

#include "pairs/chains.h"
#include "pairs/partition.h"
#include "pairs/ties.h"

enum { HEAD, TAIL };
enum { MOST_STEPS = 32 }; // each FINER; after so many only equal keys are linked

typedef struct {
  Chain chain[2]; // within the partition; empty for a rank that has none
} Ends;

static bool is_empty(const Ends *ends) { return ends->chain[HEAD].first == ends->chain[HEAD].end; }

// The nearest rank on one side that has keys, or NULL.
static const Ends *beside(Ranks ranks, const Ends *all, const Ends *from, int side) {
  for (ptrdiff_t step = side ? 1 : -1, rank = from - all + step; rank >= 0 && rank <= ranks.last;
       rank += step)
    if (!is_empty(&all[rank])) return &all[rank];
  return NULL;
}

static Chain chain_over(SortedKeys keys, size_t first, size_t end) {
  const uint64_t *key = keys.key;
  return (Chain){first,
                 end,
                 key[first],
                 key[end - 1],
                 first > keys.own.first ? value_of(key[first]) - value_of(key[first - 1])
                                        : INFINITY,
                 end < keys.own.end ? value_of(key[end]) - value_of(key[end - 1]) : INFINITY};
}

// The end chains at a finer step. A chain of equal keys stays as it is.
static Ends narrowed(SortedKeys keys, Ends ends, double step) {
  const uint64_t *key = keys.key;
  size_t end = keys.own.first + 1, first = keys.own.end - 1;
  if (ends.chain[HEAD].low != ends.chain[HEAD].high) {
    while (end < keys.own.end && is_linked(key[end - 1], key[end], step)) end++;
    ends.chain[HEAD] = chain_over(keys, keys.own.first, end);
  }
  if (ends.chain[TAIL].low != ends.chain[TAIL].high) {
    while (first > keys.own.first && is_linked(key[first - 1], key[first], step)) first--;
    ends.chain[TAIL] = chain_over(keys, first, keys.own.end);
  }
  return ends;
}

static Ends own_ends(SortedKeys keys) {
  Chain all = span_length(keys.own) ? chain_over(keys, keys.own.first, keys.own.end) : (Chain){0};
  return (Ends){{all, all}};
}

static const Ends *gather_ends(Ranks ranks, Ends own) {
  size_t bytes = (size_t)ranks_count(ranks) * sizeof own;
  Ends *all = ranks_scratch(bytes + 2 * (size_t)ranks_count(ranks) * sizeof(uint64_t));
  all[ranks.own] = own;
  ranks_allgather(ranks, all, bytes, sizeof own);
  return all;
}

// Extends a chain over the partitions of other ranks.
static Chain whole_chain(Ranks ranks, const Ends *all, Chain chain, double step) {
  const Ends *other = &all[ranks.own];
  while (chain.first == other->chain[HEAD].first && (other = beside(ranks, all, other, HEAD))) {
    Chain more = other->chain[TAIL];
    chain.below = value_of(chain.low) - value_of(more.high);
    if (!is_linked(more.high, chain.low, step)) break;
    chain.first = more.first, chain.low = more.low, chain.below = more.below;
  }
  other = &all[ranks.own];
  while (chain.end == other->chain[TAIL].end && (other = beside(ranks, all, other, TAIL))) {
    Chain more = other->chain[HEAD];
    chain.above = value_of(more.low) - value_of(chain.high);
    if (!is_linked(chain.high, more.low, step)) break;
    chain.end = more.end, chain.high = more.high, chain.above = more.above;
  }
  return chain;
}

typedef struct {
  Span span; // within the partition
  uint64_t key;
} EndTie;

// Of the chains at both ends, the outermost that are ties. They are not yet applied.
static void find_end_ties(SortedKeys keys, const Joining *joining, EndTie ties[2]) {
  Ranks ranks = keys.ranks;
  Ends own = own_ends(keys);
  bool open[2] = {!is_empty(&own), !is_empty(&own)};
  double step = joining->tolerance;
  for (int round = 0; round < MOST_STEPS && ranks_any(ranks, open[HEAD] || open[TAIL]); round++) {
    own = narrowed(keys, own, step);
    const Ends *all = gather_ends(ranks, own);
    uint64_t *middles = memset((void *)(all + ranks_count(ranks)), 0,
                               2 * (size_t)ranks_count(ranks) * sizeof *middles);
    Chain whole[2] = {0};
    for (int side = HEAD; side <= TAIL && !is_empty(&own); side++) {
      whole[side] = whole_chain(ranks, all, own.chain[side], step);
      size_t middle = whole[side].first + (whole[side].end - whole[side].first) / 2;
      for (int rank = 0; span_has(keys.own, middle) && rank <= ranks.last; rank++)
        for (int end = HEAD; end <= TAIL; end++)
          if (!is_empty(&all[rank]) &&
              span_has((Span){whole[side].first, whole[side].end}, all[rank].chain[end].first))
            middles[2 * rank + end] = keys.key[middle];
    }
    ranks_combine(ranks, COMBINE_BITS, middles, 2 * (size_t)ranks_count(ranks));
    for (int side = HEAD; side <= TAIL; side++) {
      if (!open[side]) continue;
      bool equal = whole[side].low == whole[side].high,
           tie = !equal && is_tie(joining, whole[side]);
      if (tie)
        ties[side] =
            (EndTie){{own.chain[side].first, own.chain[side].end}, middles[2 * ranks.own + side]};
      open[side] = !equal && !tie;
    }
    step /= FINER;
  }
}

bool join_partitioned_ties(SortedKeys keys, double tolerance) {
  Ranks ranks = keys.ranks;
  Span own = keys.own;
  if (!ranks.last) return join_ties(keys.key, own.end, tolerance);
  Joining joining = {keys.key, own.first, own.end, tolerance, .open = true};
  const Ends *all = gather_ends(ranks, own_ends(keys));
  const Ends *before = beside(ranks, all, &all[ranks.own], HEAD);
  if (before && span_length(own))
    closeness_add(&joining.closeness, (uint64_t[]){before->chain[TAIL].high, keys.key[own.first]},
                  2, tolerance);
  closeness_add(&joining.closeness, keys.key + own.first, span_length(own), tolerance);
  ranks_combine(ranks, COMBINE_SUM, &joining.closeness, 2);
  EndTie ties[2] = {0};
  find_end_ties(keys, &joining, ties);
  join_chains(&joining, own.first, own.end, tolerance);
  for (const EndTie *tie = ties; tie < ties + 2; tie++)
    for (size_t k = tie->span.first; k < tie->span.end; k++)
      keys.key[k] = tie->key, joining.changed++;
  return ranks_any(ranks, joining.changed);
}

void mark_ties(SortedKeys keys, uint8_t *tied) {
  const uint64_t *key = keys.key;
  Span own = keys.own;
  for (size_t k = own.first + 1; k < own.end; k++) tied[k] = key[k] == key[k - 1];
  if (!keys.ranks.last) return;
  const Ends *all = gather_ends(keys.ranks, own_ends(keys));
  const Ends *before = beside(keys.ranks, all, &all[keys.ranks.own], HEAD);
  const Ends *after = beside(keys.ranks, all, &all[keys.ranks.own], TAIL);
  if (!span_length(own)) return;
  tied[own.first] = before && before->chain[TAIL].high == key[own.first];
  tied[own.end] = after && after->chain[HEAD].low == key[own.end - 1];
}

enum { SAMPLED = 1024, LEAST_SPLIT = 8, SPLIT_ONE_IN = 10 }; // distinct values

bool look_like_split_ties(SortedKeys keys) {
  struct {
    size_t taken;
    uint64_t key[SAMPLED];
  } distinct = {0};
  for (int rank = 0; rank <= keys.ranks.last && distinct.taken < SAMPLED; rank++) {
    for (size_t k = keys.own.first;
         rank == keys.ranks.own && k < keys.own.end && distinct.taken < SAMPLED; k++)
      if (!distinct.taken || keys.key[k] != distinct.key[distinct.taken - 1])
        distinct.key[distinct.taken++] = keys.key[k];
    ranks_broadcast(keys.ranks, rank, &distinct, sizeof distinct);
  }
  size_t split = join_ties(distinct.key, distinct.taken, COARSE_ROUNDING);
  return split >= LEAST_SPLIT && split * SPLIT_ONE_IN >= distinct.taken;
}
