// Warnings about a fit. None may fire on healthy data.
#include <math.h>

#include "analysis/outcome.h"
#include "fit/walk.h"

#define COLLAPSED_STRESS 1e-4
#define COLLAPSED_DISTANCE 0.01 // of a typical one
#define SHRUNK 0.1              // beside what the pair's dissimilarity would make it

static Sums count_collapsed(void *context, const Batch *batch) {
  const Problem *problem = context;
  double typical = sqrt(problem->norm / (double)problem->ndat), count = 0;
  for (int k = 0; k < batch->count; k++) // a missing pair has delta 0
    count += batch->distance[k] <
             MIN(COLLAPSED_DISTANCE * typical, SHRUNK * problem->pairs.delta[batch->first + k]);
  return (Sums){{count}};
}

static void check_ordinal(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  Arena *arena = outcome->analysis->arena;
  // Kruskal and Wish's rule of thumb.
  if (result->nobj <= 4 * result->ndim)
    strings_addf(arena, &result->warnings,
                 "%d objects are too few for an ordinal fit in %d dimensions, so low stress means "
                 "little; lower --ndim, or fit numerically",
                 (int)result->nobj, (int)result->ndim);
  if (result->stress > COLLAPSED_STRESS) return;
  double collapsed =
      walk_pairs(&problem->pairs, outcome->x, (int)result->ndim, count_collapsed, (void *)problem)
          .of[0];
  if (collapsed >= 0.1 * (double)problem->ndat)
    strings_addf(
        arena, &result->warnings,
        "the ordinal fit collapsed into clusters: %.0f%% of the pairs are at one point, so "
        "its low stress is empty; fit numerically, or map each cluster alone",
        100 * collapsed / (double)problem->ndat);
}

static size_t count_negative(const Outcome *outcome) {
  size_t negative = 0;
  for (size_t k = 0; k < outcome->pairs->count; k++) negative += outcome->target[k] < 0;
  return negative;
}

bool diagnose(const Outcome *outcome, Result *result) {
  const Settings *settings = outcome->analysis->settings;
  const Attempt *attempt = outcome->attempt;
  Arena *arena = outcome->analysis->arena;
  Strings *warnings = &result->warnings;
  if (attempt->spanned < settings->ndim)
    strings_addf(arena, warnings,
                 "the start has only %d positive eigenvalues for %d dimensions, so the rest were "
                 "filled with small values; a lower --ndim may do",
                 attempt->spanned, settings->ndim);
  if (attempt->stop == STOP_ITMAX && settings->itmax)
    strings_addf(arena, warnings, "stopped at itmax = %d before converging; raise --itmax%s",
                 settings->itmax, settings->accelerate ? "" : ", or give --accelerate");
  if (attempt->stop == STOP_STALLED)
    strings_addf(arena, warnings,
                 "stress rose at iteration %d, so the fit stopped before converging",
                 attempt->niter);
  if (settings->ordinal && !settings->fix && attempt->niter) check_ordinal(outcome, result);
  size_t negative =
      settings->ordinal && settings->ties == TIES_TERTIARY ? count_negative(outcome) : 0;
  if (negative)
    strings_addf(arena, warnings,
                 "tertiary ties made %zu disparities negative, so an iteration may raise "
                 "stress; primary and secondary ties never do",
                 negative);
  return !failed(arena->error);
}
