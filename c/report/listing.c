// A sample of pairs for a result that cannot list them all: enough for a Shepard plot.
#include <math.h>
#include <stdlib.h>

#include "analysis/outcome.h"
#include "base/linalg.h"
#include "base/random.h"
#include "pairs/view.h"

bool listing_add(Listing *listing, Listed pair) {
  if (!RESERVE(listing->arena, listing->items, listing->count + 1)) return false;
  listing->items[listing->count++] = pair;
  return true;
}

static int in_order(const void *first, const void *second) {
  const Listed *a = first, *b = second;
  if (a->delta != b->delta) return a->delta < b->delta ? -1 : 1;
  if (a->distance != b->distance) return a->distance < b->distance ? -1 : 1;
  return (pair_key(a->pair) > pair_key(b->pair)) - (pair_key(a->pair) < pair_key(b->pair));
}

bool listing_finish(Listing *listing, Result *result) {
  Arena *arena = listing->arena;
  if (!listing->count) return true;
  qsort(listing->items, listing->count, sizeof(Listed), in_order);
  result->sample_iind = NEW(arena, int32_t, listing->count);
  result->sample_jind = NEW(arena, int32_t, listing->count);
  double **columns[] = {&result->sample_delta, &result->sample_dhat, &result->sample_confdist,
                        &result->sample_weight};
  for (size_t k = 0; k < COUNT_OF(columns); k++) *columns[k] = NEW(arena, double, listing->count);
  for (const Listed *next = listing->items;
       !failed(arena->error) && next < listing->items + listing->count; next++) {
    if (next > listing->items && pair_key(next->pair) == pair_key(next[-1].pair)) continue;
    int64_t at = result->nsample++;
    result->sample_iind[at] = next->pair.i + 1, result->sample_jind[at] = next->pair.j + 1;
    result->sample_delta[at] = next->delta, result->sample_dhat[at] = next->dhat;
    result->sample_confdist[at] = next->distance, result->sample_weight[at] = next->weight;
  }
  arena_release(arena, listing->items);
  return !failed(arena->error);
}

typedef struct {
  Pair pair;
  double target;
} Drawn;

// One pair from each stretch, told by the rank that has it.
static Drawn *draw_pairs(const Outcome *outcome, size_t count, size_t stride) {
  const Pairs *pairs = outcome->pairs;
  Drawn *drawn = NEW(outcome->analysis->arena, Drawn, count);
  Random random = random_stream(0, 6);
  Span own = own_partition(pairs);
  for (size_t k = 0; drawn && k < count; k++) {
    size_t at = k * stride + random_below(&random, stride);
    if (span_has(own, at))
      drawn[k] = (Drawn){pair_at(pairs, at), outcome->analysis->problem.transformed
                                                 ? own_array(pairs, outcome->target)[at]
                                                 : 0};
  }
  if (drawn) ranks_combine(pairs->ranks, COMBINE_BITS, drawn, count * sizeof *drawn / 8);
  return drawn;
}

bool list_sample(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  Listing listing = {.arena = outcome->analysis->arena};
  size_t stride = outcome->pairs->count / LISTED_SAMPLE + 1, count = outcome->pairs->count / stride;
  const Drawn *drawn = draw_pairs(outcome, count, stride);
  for (size_t k = 0; drawn && k < count; k++) {
    Pair pair = drawn[k].pair;
    size_t own = pair_position(&problem->pairs, pair);
    double square =
        squared_distance(outcome->x, (int)result->nobj, (int)result->ndim, pair.i, pair.j);
    PairValue value = pair_value(&problem->pairs, own);
    double target = problem->transformed ? drawn[k].target : value.delta;
    Listed listed = {pair, problem->given ? problem->given[own] : problem->unit * value.delta,
                     outcome->unit * outcome->scale * target, outcome->unit * sqrt(square),
                     problem->weight_unit * problem_weight(problem, own)};
    if (value.weight > 0 && !listing_add(&listing, listed)) return false;
  }
  return drawn && listing_finish(&listing, result);
}
