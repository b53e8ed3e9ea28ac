// Warnings about a fit. None may fire on healthy data.
#include "analysis/outcome.h"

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
    strings_addf(arena, warnings, "stopped at itmax = %d before converging; raise --itmax",
                 settings->itmax);
  if (attempt->stop == STOP_STALLED)
    strings_addf(arena, warnings,
                 "stress rose at iteration %d, so the fit stopped before converging",
                 attempt->niter);
  size_t negative =
      settings->ordinal && settings->ties == TIES_TERTIARY ? count_negative(outcome) : 0;
  if (negative)
    strings_addf(arena, warnings,
                 "tertiary ties made %zu disparities negative, so an iteration may raise "
                 "stress; primary and secondary ties never do",
                 negative);
  return !failed(arena->error);
}
