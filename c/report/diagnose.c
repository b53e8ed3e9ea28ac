// Warnings about a fit. None may fire on healthy data.
#include "report/diagnose.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/linalg.h"
#include "base/random.h"
#include "base/unicode.h"
#include "fit/walk.h"
#include "models/structure/three_way.h"
#include "pairs/ties.h"
#include "pairs/view.h"

enum { MOST_NAMED = 5, SAMPLED_PAIRS = 4096 };
#define OVERWEIGHT 1e12 // times the weight of most pairs
#define PERFECT 1e-20
#define NOTABLE_GAIN 0.01 // of stress
#define GROSS 10          // times most dissimilarities of either object
#define GROSS_SPLINE 100  // a spline is meant for values that grow faster than distances

void names_add(Names *names, const char *label) {
  size_t used = strlen(names->text);
  if (++names->count > MOST_NAMED + 1) return;
  snprintf(names->text + used, sizeof names->text - used, "%s%s", used ? ", " : "",
           names->count > MOST_NAMED ? "..." : excerpt(label).text);
}

typedef enum { OF_WEIGHT, OF_DELTA, OF_NORM } Quantity; // the last is w delta²

// Whether three in four of the pairs have that quantity below `bound`.
static bool most_are_below(const Pairs *pairs, Quantity quantity, double bound) {
  enum { SEEN, BELOW };
  uint64_t tally[] = {0, 0};
  size_t count = MIN(SAMPLED_PAIRS, pairs->count);
  Span own = own_partition(pairs);
  for (size_t k = 0; k < count; k++) {
    size_t at = count < pairs->count ? mix_bits(k) % pairs->count : k;
    if (!span_has(own, at)) continue;
    PairValue found = own_pair_value(pairs, at);
    double value = quantity == OF_WEIGHT  ? found.weight
                   : quantity == OF_DELTA ? found.delta
                                          : found.weight * found.delta * found.delta;
    tally[SEEN] += value > 0, tally[BELOW] += value > 0 && value < bound;
  }
  ranks_combine(pairs->ranks, COMBINE_SUM, tally, COUNT_OF(tally));
  return tally[SEEN] && 4 * tally[BELOW] >= 3 * tally[SEEN];
}

void warn_of_imbalance(Arena *arena, Result *result, Pair pair, double delta, bool blind) {
  warnings_add(
      arena, &result->warnings, "dominant_pair", "the pair %s and %s (dissimilarity %.3g) %s",
      result->labels.items[pair.j], result->labels.items[pair.i], delta,
      blind ? "counts so much more than most that stress hardly sees those, and they may "
              "be far from fitted; check its value and its weight"
            : "weighs too much beside the others for coordinates to hold it, so stress may "
              "be too high; merge the two objects, or mark the pair as missing");
}

// A few pairs may outweigh the rest so far that stress, and so the test of convergence, no longer
// sees those; or so far that the rounding of their coordinates is all that it sees.
static void check_balance(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  const Pairs *pairs = &problem->pairs;
  size_t at = heaviest_pair(pairs, false);
  bool blind = most_are_below(pairs, OF_NORM, UNSEEN_SHARE * problem->norm / (double)problem->ndat);
  if (blind) at = heaviest_pair(pairs, true);
  else if (!pairs->weight || result->stress < PERFECT ||
           !most_are_below(pairs, OF_WEIGHT, pair_value(pairs, at).weight / OVERWEIGHT))
    return;
  warn_of_imbalance(outcome->analysis->arena, result, pair_at(pairs, at),
                    problem->unit * pair_value(pairs, at).delta, blind);
}

typedef struct {
  Pair pair;
  double bound;
} Suspect;

// For each of the suspect's objects: its pairs below the bound, less its others.
static Sums count_shorter(void *context, const Batch *batch) {
  const Suspect *suspect = context;
  Sums surplus = {0};
  for (int k = 0; k < batch->count; k++) {
    size_t at = batch->first + (size_t)k;
    Pair pair = batch->pair[k];
    if (!(batch->view.delta[at] > 0 && weight_at(batch->view.weight, at) > 0)) continue;
    double vote = batch->view.delta[at] < suspect->bound ? 1 : -1;
    surplus.of[0] += pair.i == suspect->pair.i || pair.j == suspect->pair.i ? vote : 0;
    surplus.of[1] += pair.i == suspect->pair.j || pair.j == suspect->pair.j ? vote : 0;
  }
  return surplus;
}

// Two objects that are each near most others cannot be far apart. An ordinal fit and the elastic
// loss are not moved by one such value, and a robust loss names it in its own way.
static bool warns_of_gross_error(const Outcome *outcome, Result *result) {
  const Settings *settings = outcome->analysis->settings;
  const Problem *problem = &outcome->analysis->problem;
  const Pairs *pairs = &problem->pairs;
  int times = settings->transform == TRANSFORM_SPLINE ? GROSS_SPLINE : GROSS;
  if (settings->ordinal || problem->given || loss_is_robust(settings) ||
      settings->loss == LOSS_ELASTIC ||
      !most_are_below(pairs, OF_DELTA, 2.0 / times)) // the largest is below 2
    return false;
  size_t at = heaviest_pair(pairs, true);
  double delta = pair_value(pairs, at).delta;
  Suspect suspect = {pair_at(pairs, at), delta / times};
  Pair pair = suspect.pair;
  double square = squared_distance(outcome->x, pairs->nobj, settings->ndim, pair.i, pair.j);
  if (sqrt(square) > 0.75 * delta) return false; // as when it is the only link of two groups
  Sums surplus = walk_pairs(pairs, NO_MAP, 0, count_shorter, &suspect);
  if (surplus.of[0] <= 0 || surplus.of[1] <= 0) return false;
  warnings_add(outcome->analysis->arena, &result->warnings, "gross_error",
               "the dissimilarity of %s and %s, %g, is over %d times most others of either object, "
               "and distorts the fit; check it, or fit with --loss tukey",
               excerpt(result->labels.items[pair.j]).text,
               excerpt(result->labels.items[pair.i]).text, problem->unit * delta, times);
  return true;
}

static void check_fit(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  // Kruskal and Wish's rule of thumb.
  if (problem->transformed && result->ordinal && result->nobj <= 4 * result->ndim)
    warnings_add(outcome->analysis->arena, &result->warnings, "few_objects",
                 "%d objects are too few for an ordinal fit in %d dimensions, so low stress means "
                 "little; lower --ndim, or fit numerically",
                 (int)result->nobj, (int)result->ndim);
  if (problem->transformed && problem->sorted.split)
    warnings_add(outcome->analysis->arena, &result->warnings, "near_ties",
                 "many dissimilarities are nearly tied, and the fit takes them as different; if "
                 "rounding parted them, give --tie-tolerance %g, and otherwise 0",
                 COARSE_ROUNDING);
  if (problem->transformed) check_collapse(outcome, result);
  check_determined(outcome, result);
  if (!warns_of_gross_error(outcome, result) && !outcome->analysis->instance.revision)
    check_balance(outcome, result);
}

static size_t count_negative(const Outcome *outcome) {
  size_t negative = 0;
  Span own = own_partition(outcome->pairs);
  const double *target = own_array(outcome->pairs, outcome->target);
  for (size_t k = own.first; k < own.end; k++) negative += target[k] < 0;
  return ranks_combined(outcome->pairs->ranks, COMBINE_SUM, negative);
}

enum { MASS, FIT, FIT_SQUARES, MISFIT, MISFIT_SQUARES };

static Sums add_moments(void *context, const Batch *batch) {
  const Disparities *disparities = context;
  Sums sums = {0};
  for (size_t k = batch->first; k < batch->first + (size_t)batch->count; k++) {
    double w = weight_at(disparities->weight, k), fit = disparities->fit[k];
    double misfit = disparities->distance[k] - fit;
    sums.of[MASS] += w, sums.of[FIT] += w * fit, sums.of[FIT_SQUARES] += w * fit * fit;
    sums.of[MISFIT] += w * misfit, sums.of[MISFIT_SQUARES] += w * misfit * misfit;
  }
  return sums;
}

// Whether negative disparities would fit this map notably better. The misfits are orthogonal to the
// fitted curve, and sum to 0 unless its least value is held at 0. The gain is that of regressing
// them on the curve and a constant.
static bool is_held_at_zero(const Disparities *disparities) {
  Sums sums = walk_pairs(disparities->sweep.pairs, NULL, 0, add_moments, (void *)disparities);
  const double *sum = sums.of;
  double free_mass = sum[MASS] - sum[FIT] * sum[FIT] / sum[FIT_SQUARES];
  return free_mass > 1e-9 * sum[MASS] && sum[MISFIT_SQUARES] > 1e-12 * sum[FIT_SQUARES] &&
         sum[MISFIT] * sum[MISFIT] > NOTABLE_GAIN * sum[MISFIT_SQUARES] * free_mass;
}

static void note_bound(const Outcome *outcome, Result *result) {
  Transform transform = outcome->analysis->settings->transform;
  const Objective *objective = outcome->analysis->search.workers->fit.objective;
  if (transform != TRANSFORM_INTERVAL && transform != TRANSFORM_SPLINE) return;
  bool held = objective->disparities && is_held_at_zero(objective->disparities);
  for (int k = 0; k < result->nsubjects && !held; k++)
    held = is_held_at_zero(subject_objective(objective, k)->disparities);
  if (held)
    warnings_add(outcome->analysis->arena, &result->warnings, "disparities_at_zero",
                 "the disparities were held at 0 or above, as distances are; the fit is sound, but "
                 "a program that lets them be negative%s reports a lower stress",
                 transform == TRANSFORM_INTERVAL ? ", such as R's smacof," : "");
}

bool diagnose(const Outcome *outcome, Result *result) {
  const Settings *settings = outcome->analysis->settings;
  const Attempt *attempt = outcome->attempt;
  Arena *arena = outcome->analysis->arena;
  Warnings *warnings = &result->warnings;
  if (attempt->spanned < settings->ndim)
    warnings_add(
        arena, warnings, "flat_start",
        settings->xinit
            ? "the start spans only %d of the %d dimensions, so the rest were "
              "filled with small values"
            : "the start has only %d positive eigenvalues for %d dimensions, so the rest were "
              "filled with small values; a lower --ndim may do",
        attempt->spanned, settings->ndim);
  if (attempt->stop == STOP_ITMAX && attempt->niter)
    warnings_add(arena, warnings, "itmax",
                 "stopped at itmax = %d before converging; raise --itmax%s", settings->itmax,
                 settings->accelerate ? "" : ", or give --accelerate");
  if (attempt->stop == STOP_STALLED)
    warnings_add(arena, warnings, "stalled",
                 "stress rose at iteration %d, so the fit stopped before converging",
                 attempt->niter);
  if (attempt->niter && outcome->pairs) check_fit(outcome, result);
  if (attempt->niter) note_bound(outcome, result);
  size_t negative = outcome->pairs && settings->ordinal && settings->ties == TIES_TERTIARY
                        ? count_negative(outcome)
                        : 0;
  if (negative)
    warnings_add(arena, warnings, "negative_disparities",
                 "tertiary ties made %zu disparities negative, so an iteration may raise "
                 "stress; primary and secondary ties never do",
                 negative);
  return !failed(arena->error);
}
