#include "analysis/outcome.h"

#include <math.h>

#include "base/linalg.h"
#include "fit/walk.h"

// The tally has each object's share, and then the sum.
static Sums add_shares(void *context, const Batch *batch) {
  const Outcome *outcome = context;
  double *by_object = batch->tally;
  const double *target = view_array(&batch->view, outcome->target);
  const double *weight = view_array(&batch->view, outcome->weight);
  double share[WALK_BATCH], sum = 0;
  for (int k = 0; k < batch->count; k++) {
    double misfit = outcome->scale * target[batch->first + k] - batch->distance[k];
    sum += share[k] = weight_at(weight, batch->first + k) * misfit * misfit;
    by_object[batch->pair[k].i] += share[k];
  }
  if (is_triangle(outcome->pairs)) by_object[batch->pair[0].j] += sum;
  else
    for (int k = 0; k < batch->count; k++) by_object[batch->pair[k].j] += share[k];
  by_object[outcome->pairs->nobj] += sum;
  return (Sums){0};
}

static bool score(const Outcome *outcome, Result *result) {
  Arena *arena = outcome->analysis->arena;
  size_t nobj = (size_t)result->nobj;
  result->spp = NEW(arena, double, nobj + 1);
  if (!walk_with_tally(outcome->pairs, outcome->x, (int)result->ndim, add_shares, (void *)outcome,
                       result->spp, nobj + 1, arena->error))
    return false;
  double raw = result->spp[nobj];
  if (raw > 0) scale_by(result->spp, 50 / raw, nobj);
  result->stress = raw / outcome->analysis->problem.norm;
  result->stress1 = sqrt(result->stress);
  return true;
}

static Sums add_squares(void *context, const Batch *batch) {
  const Outcome *outcome = context;
  const double *target = view_array(&batch->view, outcome->target);
  double squares = 0;
  for (size_t k = batch->first; k < batch->first + (size_t)batch->count; k++)
    squares += weight_at(batch->view.weight, k) * target[k] * target[k];
  return (Sums){{squares}};
}

static void find_disparities(Outcome *outcome, Disparities *disparities, int ndim) {
  disparities_reset(disparities);
  disparities_fit(disparities, outcome->x, ndim);
  outcome->pairs = disparities->sweep.pairs;
  outcome->target = as_values(disparities->fit);
  outcome->weight = as_values(disparities->weight);
  outcome->scale = disparities->scale;
  if (loss_divides(outcome->analysis->settings)) { // it has another norm than the result's
    double squares = walk_pairs(outcome->pairs, NULL, 0, add_squares, outcome).of[0];
    outcome->unit *= sqrt(outcome->analysis->problem.squares / squares) / outcome->scale;
  }
  if (outcome->attempt->niter) return;
  Scaling scaling =
      best_scaling(outcome->pairs, outcome->target, outcome->weight, outcome->x, ndim);
  scale_by(outcome->x, outcome->scale * scaling.stress_scale,
           (size_t)ndim * (size_t)outcome->pairs->nobj);
}

static double *by_row(const Outcome *outcome, const double *x, const Result *result) {
  size_t nobj = (size_t)result->nobj, ndim = (size_t)result->ndim;
  double *rows = NEW(outcome->analysis->arena, double, nobj *ndim);
  if (!rows) return NULL;
  transpose(rows, x, ndim, nobj);
  scale_by(rows, outcome->unit, nobj * ndim);
  return rows;
}

bool describe(const Analysis *analysis, const Attempt *attempt, bool final, Result *result) {
  const Settings *settings = analysis->settings;
  Strings ties = {0};
  if (!strings_addf(analysis->arena, &ties, "%s", choice_name("ties", settings->ties).text))
    return false;
  *result = (Result){.nobj = analysis->data->pairs.nobj,
                     .ndim = settings->ndim,
                     .ndat = (int64_t)analysis->data->ndat,
                     .niter = attempt->niter,
                     .sstress = attempt->sstress,
                     .stop = stop_name(final ? attempt->stop : STOP_INTERRUPTED),
                     .ties = ties.items[0],
                     .weighted = settings->weighted,
                     .ordinal = settings->ordinal,
                     .table_nrow = analysis->data->table_nrow,
                     .table_ncol = analysis->data->table_ncol,
                     .table_index = analysis->data->table_index,
                     .labels = analysis->data->labels};
  return settings_record(analysis->arena, settings, false, &result->settings) &&
         record_from_origin(analysis->arena, &analysis->data->origin, &result->settings) &&
         strings_extend(analysis->arena, &result->warnings.texts,
                        &analysis->data->warnings.texts) &&
         strings_extend(analysis->arena, &result->warnings.codes, &analysis->data->warnings.codes);
}

// With fewer starts, that one alone reached the best says little.
static bool warn_of_lone_start(Arena *arena, Result *result) {
  enum { TELLING = 8 };
  return result->nbest > 1 || result->nstarts < TELLING ||
         warnings_add(arena, &result->warnings, "lone_best_start",
                      "only one of %d starts reached the best stress, so there may be a better "
                      "map; try --starts %d",
                      (int)result->nstarts, (int)MIN(5 * result->nstarts, 1000000));
}

static bool list_starts(const Analysis *analysis, Result *result) {
  const Search *search = &analysis->search;
  if (search->count == 1 || search->best.index < 0) return true;
  result->start_stress = NEW(analysis->arena, double, search->count);
  if (!result->start_stress) return false;
  for (int k = 0; k < search->count; k++)
    if (!isnan(search->stresses[k]))
      result->start_stress[result->nstarts++] =
          k == search->best.index ? search->best.stress : search->stresses[k];
  result->nbest = search_agreement(search, search->count);
  return !analysis->settings->fast || !search_is_finished(search) ||
         warn_of_lone_start(analysis->arena, result);
}

// What is told of a map whose stress is that of the problem's own pairs.
static bool assess(const Outcome *outcome, Detail detail, Result *result) {
  const Settings *settings = outcome->analysis->settings;
  return score(outcome, result) &&
         (result->pairs_written
              ? list_pairs(outcome, result)
              : !settings->fast || !detail.most_pairs || list_sample(outcome, result)) &&
         trace_curve(outcome, result) &&
         (!settings->certify || !detail.final || certify(outcome, result));
}

bool outcome_result(Analysis *analysis, Detail detail, Result *result) {
  const Settings *settings = analysis->settings;
  const Problem *problem = &analysis->problem;
  Model model = analysis->instance.model;
  const ModelPart *structure = model.parts[STRUCTURE];
  const Attempt *attempt = search_leader(&analysis->search);
  Objective *objective = analysis->search.workers->fit.objective;
  // The fits are over, and a result lists the values as they were read.
  for (int k = 0; k < analysis->instance.block_count; k++) {
    Problem *block = analysis->instance.blocks[k];
    if (block->observed) block->pairs.delta = as_values(block->observed);
  }
  Solution solution = {&analysis->instance,
                       analysis->arena,
                       objective,
                       attempt->x,
                       NEW(analysis->arena, double, map_size(objective)),
                       settings->scale == SCALE_DATA
                           ? problem->unit
                           : 1 / (sqrt(problem->squares) * sqrt(problem->weight_unit))};
  if (!solution.x || !describe(analysis, attempt, detail.final, result)) return false;
  copy_doubles(solution.x, attempt->x, map_size(objective));
  if (LAST_HOOK(model, identify) ? !LAST_HOOK(model, identify)(&solution, result)
                                 : !orient(&solution, NULL))
    return false;
  Outcome outcome = {.analysis = analysis,
                     .attempt = attempt,
                     .x = solution.x,
                     .pairs = structure->score ? NULL : &problem->pairs,
                     .target = problem->pairs.delta,
                     .weight = problem->pairs.weight,
                     .scale = 1,
                     .unit = solution.unit};
  if (objective->disparities) find_disparities(&outcome, objective->disparities, settings->ndim);
  solution.unit = outcome.unit;
  result->conf = by_row(&outcome, outcome.x, result);
  result->init = by_row(&outcome, attempt->init, result);
  result->pairs_written = analysis->data->ndat <= detail.most_pairs;
  if (!result->init ||
      !(structure->score ? structure->score(&solution, result)
                         : assess(&outcome, detail, result)) ||
      !list_starts(analysis, result) || !diagnose(&outcome, result))
    return false;
  // Any other fit only begins at the best line.
  if (settings->init == INIT_EXACT && model_is_plain(model) && !problem->transformed &&
      !loss_divides(settings))
    result->certificate = "global";
  for (const ModelPart **part = model.parts; part < model.parts + PARTS; part++)
    if ((*part)->annotate && !(*part)->annotate(&solution, result)) return false;
  return true;
}
