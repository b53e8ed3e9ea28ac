// A sample of pairs for a result that cannot list them all: enough for a Shepard plot.
#include <math.h>
#include <stdlib.h>

#include "analysis/outcome.h"
#include "core/random.h"
#include "core/supply.h"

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

bool list_sample(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  Listing listing = {.arena = outcome->analysis->arena};
  size_t nobj = (size_t)result->nobj, stride = outcome->pairs->count / LISTED_SAMPLE + 1;
  Random random = random_stream(0, 6);
  for (size_t first = 0; first + stride <= outcome->pairs->count; first += stride) {
    size_t at = first + random_below(&random, stride);
    Pair pair = pair_at(outcome->pairs, at);
    size_t own = pair_position(&problem->pairs, pair);
    double square = 0;
    for (const double *x = outcome->x; x < outcome->x + nobj * (size_t)result->ndim; x += nobj)
      square += (x[pair.i] - x[pair.j]) * (x[pair.i] - x[pair.j]);
    PairValue value = pair_value(&problem->pairs, own);
    double target = problem->transformed ? outcome->target[at] : value.delta;
    Listed listed = {pair, problem->given ? problem->given[own] : problem->unit * value.delta,
                     outcome->unit * outcome->scale * target, outcome->unit * sqrt(square),
                     problem->weight_unit * problem_weight(problem, own)};
    if (value.weight > 0 && !listing_add(&listing, listed)) return false;
  }
  return listing_finish(&listing, result);
}
