#include "report/diagnose.h"

#include "pairs/ties.h"

#define NOTABLE_GAIN 0.01 // of stress

static void check_iteration(const Report *report, Result *result) {
  const Settings *settings = report->settings;
  if (report->spanned < settings->ndim)
    warnings_add(
        report->arena, &result->warnings, "flat_start",
        settings->xinit
            ? "the start spans only %d of the %d dimensions, so the rest were "
              "filled with small values"
            : "the start has only %d positive eigenvalues for %d dimensions, so the rest were "
              "filled with small values; a lower --ndim may do",
        report->spanned, settings->ndim);
  if (report->stop == STOP_ITMAX && result->niter)
    warnings_add(report->arena, &result->warnings, "itmax",
                 "stopped at itmax = %d before converging; raise --itmax%s", settings->itmax,
                 settings->accelerate ? "" : ", or give --accelerate");
  if (report->stop == STOP_STALLED)
    warnings_add(report->arena, &result->warnings, "stalled",
                 "stress rose at iteration %d, so the fit stopped before converging",
                 (int)result->niter);
}

// Kruskal and Wish's rule of thumb. Several subjects may have enough pairs between them.
static void check_size(const Report *report, Result *result) {
  if (result->ordinal && result->nobj <= 4 * result->ndim &&
      (size_t)result->ndat <= triangle_size(4 * (int)result->ndim))
    warnings_add(report->arena, &result->warnings, "few_objects",
                 "%d objects are too few for an ordinal fit in %d dimensions, so low stress means "
                 "little; lower --ndim, or fit numerically",
                 (int)result->nobj, (int)result->ndim);
}

static void check_ties(const Report *report, Result *result) {
  bool near_ties = false;
  for (int k = 0; k < report->count; k++) near_ties |= report->blocks[k].near_ties;
  if (near_ties)
    warnings_add(report->arena, &result->warnings, "near_ties",
                 "many dissimilarities are nearly tied, and the fit takes them as different; if "
                 "rounding parted them, give --tie-tolerance %g, and otherwise 0",
                 COARSE_ROUNDING);
}

// Whether negative disparities would fit this map notably better. The residuals of d on the
// disparities sum to 0 unless their least value is held at 0. The gain is that of regressing the
// residuals on the disparities and a constant.
static bool is_held_at_zero(const double *sum) {
  double slope = sum[SUM_TD] / sum[SUM_TT], residuals = sum[SUM_D] - slope * sum[SUM_T];
  double squares = sum[SUM_DD] - slope * sum[SUM_TD];
  double free_mass = sum[MASS] - sum[SUM_T] * sum[SUM_T] / sum[SUM_TT];
  return free_mass > 1e-9 * sum[MASS] && squares > 1e-12 * sum[SUM_DD] &&
         residuals * residuals > NOTABLE_GAIN * squares * free_mass;
}

static void check_bound(const Report *report, Result *result) {
  bool held = false;
  for (int k = 0; !result->ordinal && k < report->count; k++)
    held |= is_held_at_zero(report->moments[k].of);
  if (held)
    warnings_add(report->arena, &result->warnings, "disparities_at_zero",
                 "the disparities were held at 0 or above, as distances are; the fit is sound, but "
                 "a program that lets them be negative%s reports a lower stress",
                 report->settings->transform == TRANSFORM_INTERVAL ? ", such as R's smacof," : "");
}

static void check_signs(const Report *report, Result *result) {
  size_t negative = 0;
  for (const Block *block = report->blocks; block < report->blocks + report->count; block++) {
    Span own = own_partition(block->pairs);
    const double *target = own_array(block->pairs, block->target);
    for (size_t k = own.first; k < own.end; k++) negative += target[k] < 0;
  }
  if ((negative = ranks_combined(report->blocks->pairs->ranks, COMBINE_SUM, negative)))
    warnings_add(report->arena, &result->warnings, "negative_disparities",
                 "tertiary ties made %zu disparities negative, so an iteration may raise "
                 "stress; primary and secondary ties never do",
                 negative);
}

bool diagnose(const Report *report, Result *result) {
  Arena scratch = {.error = report->arena->error};
  // An unfolding's disparities are no plain regression, and it has checks of its own.
  bool regressed = report->blocks->problem->transformed;
  check_iteration(report, result);
  if (result->niter) {
    if (regressed) check_size(report, result);
    check_ties(report, result);
    if (regressed) check_collapse(report, result, &scratch);
    check_determined(report, result, &scratch);
    check_extremes(report, result);
    if (regressed) check_bound(report, result);
  } else if (report->settings->model == MODEL_CLASSICAL) check_extremes(report, result);
  if (regressed && result->ordinal && report->settings->ties == TIES_TERTIARY)
    check_signs(report, result);
  if (loss_is_robust(report->settings)) check_outliers(report, result, &scratch);
  if (result->nsubjects) check_subjects(report, result, &scratch);
  if (result->nrow) check_unfolding(report, result, &scratch);
  arena_free(&scratch);
  return !failed(scratch.error);
}
