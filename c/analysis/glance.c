#include "analysis/glance.h"

#include <math.h>

#include "core/groups.h"
#include "core/random.h"
#include "core/window.h"
#include "delta/feature_supply.h"

enum { GLANCE = 1 << 13, STARVED_BELOW_ONE_IN = 8, SUBSETS = 16 };
#define LEAST_EVENNESS 0.02
#define LONG 2   // times the sum of its objects' mean dissimilarities, which no distance exceeds
#define HEAVY 16 // times the unit of weight
#define NOTICEABLE 1e-4 // share of the sum of squares
#define RARE 3e-4       // share of the pairs, of which a sample has a few dozen at most

// Finds the units from some pairs. False if those are all 0, or their weights too uneven to sample.
static bool glance(const Data *data, bool weighted, Picking *picking, Arena *scratch) {
  Pair *list = NEW(scratch, Pair, GLANCE);
  double *delta = NEW(scratch, double, GLANCE), *weight = NEW(scratch, double, GLANCE);
  double mean = 0, heaviest = 0, sums[2] = {0, 0}, present = 0;
  for (size_t k = 0; weight && k < GLANCE; k++)
    list[k] = pair_at(&data->pairs, mix_bits(k + 1) % data->pairs.count);
  if (!weight || !pick_pairs(&data->pairs, list, GLANCE, delta, weight, scratch->error))
    return false;
  for (size_t k = 0; k < GLANCE; k++)
    if (!isnan(delta[k]))
      mean += delta[k] / GLANCE, heaviest = fmax(heaviest, weight[k]), present++;
  for (size_t k = 0; weighted && k < GLANCE; k++)
    if (!isnan(delta[k]))
      sums[0] += weight[k] / heaviest, sums[1] += weight[k] / heaviest * weight[k] / heaviest;
  if (!isnormal(mean) || (weighted && !isnormal(heaviest))) return false;
  *picking = (Picking){&data->pairs, ldexp(1, ilogb(mean)),
                       weighted ? ldexp(1, ilogb(heaviest)) : 0, false};
  return sums[0] * sums[0] >= LEAST_EVENNESS * present * sums[1];
}

typedef struct {
  double sum; // of its dissimilarities, in the picking's unit
  int count, subset;
} Tally;

// Joins only objects of the same random subset.
static void tally_objects(const Picking *picking, Tally *tally, Groups *groups) {
  const Pairs *pairs = picking->pairs;
  Pair pair = {0, 0};
  for (int i = 0; i < pairs->nobj; i++) tally[i].subset = (int)(mix_bits((uint64_t)i) % SUBSETS);
  for (Window window = window_on(pairs); window_next(&window);)
    for (size_t k = window.first; k < window.end; k++) {
      pair = pair_after(pairs, k, pair);
      double delta = window.delta[k] / picking->unit;
      if (isnan(delta)) continue;
      Tally *a = &tally[pair.i], *b = &tally[pair.j];
      a->sum += delta, a->count++, b->sum += delta, b->count++;
      if (a->subset == b->subset && groups->count > SUBSETS) groups_join(groups, pair.i, pair.j);
    }
}

// An object with few pairs may have none with the core. Parts that hang together by a few pairs or
// objects come apart in a subset, as they would in the core.
static bool is_well_linked(const Tally *tally, const Groups *groups, int nobj) {
  for (int i = 0; i < nobj; i++)
    if (tally[i].count * STARVED_BELOW_ONE_IN < nobj) return false;
  return groups->count <= SUBSETS;
}

// A sample finds far objects, but not a few pairs that are long or heavy by themselves.
static bool has_rare_pairs_that_count(const Picking *picking, const Tally *tally, double power,
                                      bool ordinal) {
  const Pairs *pairs = picking->pairs;
  double total = 0, odd = 0, odd_squares = 0;
  Pair pair = {0, 0};
  for (Window window = window_on(pairs); window_next(&window);)
    for (size_t k = window.first; k < window.end; k++) {
      pair = pair_after(pairs, k, pair);
      if (isnan(window.delta[k])) continue;
      const Tally *a = &tally[pair.i], *b = &tally[pair.j];
      double usual = (a->sum + b->sum) / (a->count + b->count);
      double length = ordinal ? 1 : MAX(usual, window.delta[k] / picking->unit);
      double weight = picking->weight_unit ? window.weight[k] / picking->weight_unit : 1;
      double share = weight * (power == 0 ? length * length : pow(length, 2 + power));
      total += share;
      if (weight > HEAVY || (!ordinal && length > LONG * 2 * usual))
        odd += share, odd_squares += share * share;
    }
  return !isfinite(odd_squares) ||
         (odd > NOTICEABLE * total && odd * odd < RARE * (double)pairs->count * odd_squares);
}

bool sample_can_stand_for(const Data *data, bool weighted, double power, bool ordinal,
                          Picking *picking, Arena *scratch) {
  const Pairs *pairs = &data->pairs;
  if (!glance(data, weighted, picking, scratch)) return false;
  bool may_be_odd =
      weighted || (!ordinal && !measure_behind(pairs) && data->largest > LONG * 4 * picking->unit);
  if (!may_be_odd && data->ndat == pairs->count) return true;
  Groups groups;
  Tally *tally = NEW(scratch, Tally, pairs->nobj);
  if (!groups_init(&groups, scratch, pairs->nobj)) return false;
  tally_objects(picking, tally, &groups);
  return is_well_linked(tally, &groups, pairs->nobj) &&
         !(may_be_odd && has_rare_pairs_that_count(picking, tally, power, ordinal));
}
