#include "analysis/sampling_check.h"

#include <math.h>

#include "base/random.h"
#include "data/feature_source.h"
#include "fit/loss.h"
#include "fit/walk.h"
#include "parallel/union_find.h"

enum { CHECKED_SAMPLE = 1 << 13, STARVED_BELOW_ONE_IN = 8, SUBSETS = 16 };
#define LEAST_EVENNESS 0.02
#define LONG 2   // times the sum of its objects' mean dissimilarities, which no distance exceeds
#define HEAVY 16 // times the unit of weight
#define NOTICEABLE 1e-4 // share of the sum of squares
#define RARE 3e-4       // share of the pairs, of which a sample has a few dozen at most

// Finds the units from some pairs. False if those are all 0, or their weights too uneven to sample.
static bool check_sample(const Data *data, bool weighted, Picking *picking, Arena *scratch) {
  Pair *list = NEW(scratch, Pair, CHECKED_SAMPLE);
  double *delta = NEW(scratch, double, CHECKED_SAMPLE),
         *weight = NEW(scratch, double, CHECKED_SAMPLE);
  double mean = 0, heaviest = 0, sums[2] = {0, 0}, present = 0;
  for (size_t k = 0; weight && k < CHECKED_SAMPLE; k++)
    list[k] = pair_at(&data->pairs, mix_bits(k + 1) % data->pairs.count);
  if (!weight || !pick_pairs(&data->pairs, list, CHECKED_SAMPLE, delta, weight, scratch->error))
    return false;
  for (size_t k = 0; k < CHECKED_SAMPLE; k++)
    if (!isnan(delta[k]))
      mean += delta[k] / CHECKED_SAMPLE, heaviest = fmax(heaviest, weight[k]), present++;
  for (size_t k = 0; weighted && k < CHECKED_SAMPLE; k++)
    if (!isnan(delta[k]))
      sums[0] += weight[k] / heaviest, sums[1] += weight[k] / heaviest * weight[k] / heaviest;
  if (!isnormal(mean) || (weighted && !isnormal(heaviest))) return false;
  *picking = (Picking){&data->pairs, ldexp(1, ilogb(mean)),
                       weighted ? ldexp(1, ilogb(heaviest)) : 0, false};
  return sums[0] * sums[0] >= LEAST_EVENNESS * present * sums[1];
}

// An object's dissimilarities, in the picking's unit.
typedef struct {
  double sum, count;
} Tally;

static Sums tally_objects(void *context, const Batch *batch) {
  const Picking *picking = context;
  Tally *tally = (Tally *)batch->tally;
  for (int k = 0; k < batch->count; k++) {
    double delta = batch->view.delta[batch->first + (size_t)k] / picking->unit;
    if (isnan(delta)) continue;
    Tally *a = &tally[batch->pair[k].i], *b = &tally[batch->pair[k].j];
    a->sum += delta, a->count++, b->sum += delta, b->count++;
  }
  return (Sums){0};
}

// An object with few pairs may have none with the landmarks. Parts that hang together by a few
// pairs or objects come apart in a random subset, as they would among the landmarks.
static bool is_well_linked(const Pairs *pairs, const Tally *tally, Arena *scratch) {
  for (int i = 0; i < pairs->nobj; i++)
    if (tally[i].count * STARVED_BELOW_ONE_IN < pairs->nobj) return false;
  UnionFind groups;
  uint8_t *subset = NEW(scratch, uint8_t, pairs->nobj);
  if (!union_find_init(&groups, scratch, pairs->nobj)) return false;
  for (int i = 0; i < pairs->nobj; i++) subset[i] = mix_bits((uint64_t)i) % SUBSETS;
  Pair pair = {0, 0};
  PairView view = view_on(pairs);
  while (groups.count > SUBSETS && view_next(&view))
    for (size_t k = view.first; k < view.end; k++) {
      pair = view_pair(&view, k, pair);
      if (subset[pair.i] == subset[pair.j] && !isnan(view.delta[k]))
        union_find_join(&groups, pair.i, pair.j);
    }
  view_close(&view);
  union_find_merge(&groups, pairs->ranks);
  return groups.count <= SUBSETS;
}

typedef struct {
  const Picking *picking;
  const Tally *tally;
  double power;
  bool ordinal;
} Weighing;

enum { ALL, ODD, ODD_SQUARES };

static Sums add_shares(void *context, const Batch *batch) {
  const Weighing weighing = *(Weighing *)context;
  const Picking *picking = weighing.picking;
  Sums sums = {0};
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++) {
    double delta = batch->view.delta[at] / picking->unit;
    if (isnan(delta)) continue;
    const Tally *a = &weighing.tally[batch->pair[k].i], *b = &weighing.tally[batch->pair[k].j];
    double usual = (a->sum + b->sum) / (a->count + b->count);
    double length = weighing.ordinal ? 1 : MAX(usual, delta);
    double weight = picking->weight_unit ? batch->view.weight[at] / picking->weight_unit : 1;
    double share =
        weight * (weighing.power == 0 ? length * length : pow(length, 2 + weighing.power));
    sums.of[ALL] += share;
    if (weight > HEAVY || (!weighing.ordinal && length > LONG * 2 * usual))
      sums.of[ODD] += share, sums.of[ODD_SQUARES] += share * share;
  }
  return sums;
}

// A sample finds far objects, but not a few pairs that are long or heavy by themselves.
static bool has_rare_pairs_that_count(Weighing weighing) {
  const Pairs *pairs = weighing.picking->pairs;
  Sums sums = walk_pairs(pairs, NO_MAP, 0, add_shares, &weighing);
  double odd = sums.of[ODD];
  return !isfinite(sums.of[ODD_SQUARES]) ||
         (odd > NOTICEABLE * sums.of[ALL] &&
          odd * odd < RARE * (double)pairs->count * sums.of[ODD_SQUARES]);
}

double weight_exponent(const Settings *settings) {
  return (isnan(settings->weight_power) ? 0 : settings->weight_power) -
         loss_function(settings->loss)->power;
}

static bool check(const Data *data, const Settings *settings, Picking *picking, Arena *scratch) {
  const Pairs *pairs = &data->pairs;
  bool weighted = settings->weighted && pairs->weight && isnan(settings->weight_power),
       ordinal = settings->ordinal;
  double power = weight_exponent(settings);
  if (!check_sample(data, weighted, picking, scratch)) return false;
  bool may_be_odd =
      weighted || (!ordinal && !measure_behind(pairs) && data->largest > LONG * 4 * picking->unit);
  if (!may_be_odd && (data->ndat == pairs->count || is_known_valid(pairs))) return true;
  Tally *tally = NEW(scratch, Tally, pairs->nobj);
  return walk_with_tally(pairs, NO_MAP, 0, tally_objects, picking, (double *)tally,
                         2 * (size_t)pairs->nobj, scratch->error) &&
         is_well_linked(pairs, tally, scratch) &&
         !(may_be_odd && has_rare_pairs_that_count((Weighing){picking, tally, power, ordinal}));
}

bool sample_can_stand_for(const Data *data, const Settings *settings, Picking *picking,
                          Error *error) {
  Arena scratch = {.error = error};
  bool can = check(data, settings, picking, &scratch);
  arena_free(&scratch);
  return can;
}
