// The measures of fit. Each is found for every block, with the data's weights w, and averaged:
//
//   stress    as in models/block.h, of which `spp` is each object's share
//   daf       (Σ w t d)² / (Σ w t² Σ w d²)
//   rsq       the squared correlation of t and d
//   stress2²  (1 − daf) Σ w d² / Σ w (d − mean d)²
#include <math.h>

#include "base/linalg.h"
#include "fit/objective.h"
#include "report/report.h"

#define CONSTANT 1e-12 // a variance, as a share of the mean square

static Sums add_moments(void *context, const Batch *batch) {
  const Block *block = context;
  const Problem *problem = block->problem;
  const double *target = view_array(&batch->view, block->target);
  int power = block->pairs == &problem->pairs ? loss_function(problem->settings->loss)->power : 0;
  Sums sums = {0};
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++) {
    double w = weight_at(batch->view.weight, at);
    double t = block->scale * target[at], d = batch->distance[k];
    if (power) w *= loss_divisor(power, batch->view.delta[at]);
    sums.of[MASS] += w, sums.of[SUM_T] += w * t, sums.of[SUM_D] += w * d;
    sums.of[SUM_TT] += w * t * t, sums.of[SUM_TD] += w * t * d, sums.of[SUM_DD] += w * d * d;
  }
  return sums;
}

Sums moments_of(const Block *block, int ndim) {
  return walk_pairs(block->pairs, block->x, ndim, add_moments, (void *)block);
}

// The sum of squares about the mean, or NaN if that is only rounding.
static double scatter_of(const double *moments, int sum, int squares) {
  double scatter = moments[squares] - moments[sum] / moments[MASS] * moments[sum];
  return scatter > CONSTANT * moments[squares] ? scatter : NAN;
}

double correlation_of(Sums moments) {
  const double *sum = moments.of;
  return (sum[SUM_TD] - sum[SUM_T] / sum[MASS] * sum[SUM_D]) /
         sqrt(scatter_of(sum, SUM_T, SUM_TT)) / sqrt(scatter_of(sum, SUM_D, SUM_DD));
}

// A tally has a block's moments, its raw loss, and then each object's share.
enum { RAW = WALK_SUMS, SHARES };

typedef struct {
  const Block *block;
  double *tally; // NULL for each chunk's own
  double factor; // puts the blocks' shares on one scale; 0 if they are not wanted
} Scoring;

static Sums add_shares(void *context, const Batch *batch) {
  const Scoring *scoring = context;
  const Block *block = scoring->block;
  const LossFunction *loss = loss_function(block->problem->settings->loss);
  const double *target = view_array(&batch->view, block->target) + batch->first;
  const double *weight = view_array(&batch->view, block->weight);
  double *tally = scoring->tally ? scoring->tally : batch->tally, *by_object = tally + SHARES;
  double misfit[WALK_BATCH], share[WALK_BATCH], unused[WALK_BATCH], sum = 0;
  for (int k = 0; k < batch->count; k++)
    misfit[k] = fabs(block->scale * target[k] - batch->distance[k]);
  if (loss->robust) loss->robust(misfit, batch->count, robust_scale(block->problem), share, unused);
  for (int k = 0; k < batch->count; k++) {
    double w = weight_at(weight, batch->first + (size_t)k);
    sum += share[k] = loss->robust ? w * share[k] : w * misfit[k] * misfit[k];
  }
  Sums moments = add_moments((void *)block, batch);
  for (int k = 0; k < WALK_SUMS; k++) tally[k] += moments.of[k];
  tally[RAW] += sum;
  double factor = scoring->factor;
  if (factor == 0) return (Sums){0};
  for (int k = 0; k < batch->count; k++) by_object[batch->pair[k].i] += factor * share[k];
  if (is_triangle(block->pairs)) by_object[batch->pair[0].j] += factor * sum;
  else
    for (int k = 0; k < batch->count; k++) by_object[batch->pair[k].j] += factor * share[k];
  return (Sums){0};
}

// A small block adds to the tally directly: an unfolding may have a block for each row.
static bool tally_block(Scoring scoring, int ndim, size_t length, Error *error) {
  const Block *block = scoring.block;
  double *total = scoring.tally;
  zero_doubles(total, SHARES);
  if (pairs_chunks(block->pairs) == 1 && !block->pairs->ranks.last) {
    walk_pairs(block->pairs, block->x, ndim, add_shares, &scoring);
    return true;
  }
  Arena scratch = {.error = error};
  double *own = NEW(&scratch, double, length);
  scoring.tally = NULL;
  if (own &&
      walk_with_tally(block->pairs, block->x, ndim, add_shares, &scoring, own, length, error))
    add_scaled(total, 1, own, length);
  arena_free(&scratch);
  return !failed(error);
}

// A block for which a measure is not defined has no part in its mean.
static void average_measures(const Report *report, double kept, Result *result) {
  double total[3] = {0}, count[3] = {0};
  for (int k = 0; k < report->count; k++) {
    const double *sum = report->moments[k].of;
    double r = correlation_of(report->moments[k]);
    double left = MAX(0, 1 - sum[SUM_TD] / sum[SUM_TT] * (sum[SUM_TD] / sum[SUM_DD])) / kept;
    double measure[] = {1 - left, 1 - (1 - MIN(1, r * r)) / kept,
                        left * sum[SUM_DD] / scatter_of(sum, SUM_D, SUM_DD)};
    for (int m = 0; m < 3; m++)
      if (!isnan(measure[m])) total[m] += fmax(0, measure[m]), count[m]++;
  }
  result->daf = total[0] / count[0], result->rsq = total[1] / count[1];
  result->stress2 = sqrt(total[2] / count[2]);
}

bool score(Report *report, Result *result) {
  size_t shares = result->spp ? 0 : (size_t)result->nobj;
  double *tally = NEW(report->arena, double, SHARES + shares), stress = 0, shared = 0;
  if (result->nsubjects) result->subject_stress = NEW(report->arena, double, result->nsubjects);
  if (!(report->moments = NEW(report->arena, Sums, report->count))) return false;
  for (int k = 0; k < report->count; k++) {
    const Block *block = &report->blocks[k];
    Scoring scoring = {block, tally, shares ? report->blocks->norm / block->norm : 0};
    if (!tally_block(scoring, (int)result->ndim, SHARES + shares, report->arena->error))
      return false;
    copy_doubles(report->moments[k].of, tally, WALK_SUMS);
    stress += tally[RAW] / block->norm, shared += scoring.factor * tally[RAW];
    if (result->nsubjects) result->subject_stress[k] = tally[RAW] / block->norm;
  }
  if (shares) result->spp = tally + SHARES;
  if (shared > 0) scale_by(result->spp, 50 / shared, shares);
  double kept = report->sampling ? 1 - report->sampling->overfit : 1;
  result->stress = stress / report->count / kept;
  result->stress1 = sqrt(result->stress);
  average_measures(report, kept, result);
  return true;
}
