// Warnings about a fit. None may fire on healthy data.
#include "analysis/diagnose.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/random.h"
#include "core/ties.h"
#include "core/unicode.h"
#include "core/window.h"

enum { MOST_NAMED = 5, SAMPLED_PAIRS = 4096 };
#define OVERWEIGHT 1e12 // times the weight of most pairs
#define PERFECT 1e-20

void names_add(Names *names, const char *label) {
  size_t used = strlen(names->text);
  if (++names->count > MOST_NAMED + 1) return;
  snprintf(names->text + used, sizeof names->text - used, "%s%s", used ? ", " : "",
           names->count > MOST_NAMED ? "..." : excerpt(label).text);
}

// Whether three in four of the pairs have a weight, or else a share of the norm, below `bound`.
static bool most_are_below(const Pairs *pairs, bool of_weight, double bound) {
  enum { SEEN, BELOW };
  uint64_t tally[] = {0, 0};
  size_t count = MIN(SAMPLED_PAIRS, pairs->count);
  Span own = own_share(pairs);
  for (size_t k = 0; k < count; k++) {
    size_t at = count < pairs->count ? mix_bits(k) % pairs->count : k;
    if (!span_has(own, at)) continue;
    PairValue found = own_pair_value(pairs, at);
    double value = of_weight ? found.weight : found.weight * found.delta * found.delta;
    tally[SEEN] += value > 0, tally[BELOW] += value > 0 && value < bound;
  }
  ranks_combine(pairs->ranks, COMBINE_SUM, tally, COUNT_OF(tally));
  return tally[SEEN] && 4 * tally[BELOW] >= 3 * tally[SEEN];
}

void warn_of_imbalance(Arena *arena, Result *result, Pair pair, double delta, bool blind) {
  strings_addf(arena, &result->warnings, "the pair %s and %s (dissimilarity %.3g) %s",
               result->labels.items[pair.j], result->labels.items[pair.i], delta,
               blind
                   ? "counts so much more than most that stress hardly sees those, and they may "
                     "be far from fitted; check its value and its weight"
                   : "weighs too much beside the others for coordinates to hold it, so stress may "
                     "be too high; merge the two objects, or mark the pair as missing");
}

// A few pairs may outweigh the rest so far that stress, and so the test of convergence, no longer
// sees those; or so far that the rounding of their coordinates is all that it sees.
static void check_balance(const Outcome *outcome, Result *result) {
  const Problem *problem = outcome->analysis->posed.problem; // a robust loss has screened these
  const Pairs *pairs = &problem->pairs;
  size_t at = heaviest_pair(pairs, false);
  bool blind = most_are_below(pairs, false, UNSEEN_SHARE * problem->norm / (double)problem->ndat);
  if (blind) at = heaviest_pair(pairs, true);
  else if (!pairs->weight || result->stress < PERFECT ||
           !most_are_below(pairs, true, pair_value(pairs, at).weight / OVERWEIGHT))
    return;
  warn_of_imbalance(outcome->analysis->arena, result, pair_at(pairs, at),
                    problem->unit * pair_value(pairs, at).delta, blind);
}

static void check_fit(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  // Kruskal and Wish's rule of thumb.
  if (problem->transformed && result->ordinal && result->nobj <= 4 * result->ndim)
    strings_addf(outcome->analysis->arena, &result->warnings,
                 "%d objects are too few for an ordinal fit in %d dimensions, so low stress means "
                 "little; lower --ndim, or fit numerically",
                 (int)result->nobj, (int)result->ndim);
  if (problem->transformed && problem->ranking.split)
    strings_addf(outcome->analysis->arena, &result->warnings,
                 "many dissimilarities are nearly tied, and the fit takes them as different; if "
                 "rounding parted them, give --tie-tolerance %g, and otherwise 0",
                 COARSE_ROUNDING);
  if (problem->transformed) check_collapse(outcome, result);
  check_determined(outcome, result);
  check_balance(outcome, result);
}

static size_t count_negative(const Outcome *outcome) {
  size_t negative = 0;
  Span own = own_share(outcome->pairs);
  for (size_t k = own.first; k < own.end; k++) negative += outcome->target[k] < 0;
  return ranks_combined(outcome->pairs->ranks, COMBINE_SUM, negative);
}

bool diagnose(const Outcome *outcome, Result *result) {
  const Settings *settings = outcome->analysis->settings;
  const Attempt *attempt = outcome->attempt;
  Arena *arena = outcome->analysis->arena;
  Strings *warnings = &result->warnings;
  if (attempt->spanned < settings->ndim)
    strings_addf(
        arena, warnings,
        settings->xinit
            ? "the start spans only %d of the %d dimensions, so the rest were "
              "filled with small values"
            : "the start has only %d positive eigenvalues for %d dimensions, so the rest were "
              "filled with small values; a lower --ndim may do",
        attempt->spanned, settings->ndim);
  if (attempt->stop == STOP_ITMAX && attempt->niter)
    strings_addf(arena, warnings, "stopped at itmax = %d before converging; raise --itmax%s",
                 settings->itmax, settings->accelerate ? "" : ", or give --accelerate");
  if (attempt->stop == STOP_STALLED)
    strings_addf(arena, warnings,
                 "stress rose at iteration %d, so the fit stopped before converging",
                 attempt->niter);
  if (attempt->niter && outcome->pairs) check_fit(outcome, result);
  size_t negative = outcome->pairs && settings->ordinal && settings->ties == TIES_TERTIARY
                        ? count_negative(outcome)
                        : 0;
  if (negative)
    strings_addf(arena, warnings,
                 "tertiary ties made %zu disparities negative, so an iteration may raise "
                 "stress; primary and secondary ties never do",
                 negative);
  return !failed(arena->error);
}
