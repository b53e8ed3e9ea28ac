#include "models/structure/unfolding.h"

#include <math.h>
#include <stdlib.h>

#include "base/linalg.h"
#include "models/naming.h"
#include "models/structure/penalty.h"

// The signs of a collapse.
#define LEAST_VARIATION 0.15
#define MOST_SPREAD 10
#define LEAST_CORRELATION 0.5
#define CLUMP 0.1 // its radius, over the spread of the columns

static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  Settings *numerical = settings_copy(arena, instance->settings);
  Cells *cells = instance->own[STRUCTURE] = NEW(arena, Cells, 1);
  if (!cells) return false;
  if (data->nrow < 2 || data->pairs.nobj - data->nrow < 2)
    return fail(arena->error, "unfolding needs at least two rows and two columns");
  numerical->transform = TRANSFORM_RATIO, numerical->ordinal = false;
  if (!problem_init(instance->problem, arena, data, numerical, (Fixed){0}) ||
      !cells_init(cells, arena, instance->problem, instance->settings, data->nrow))
    return false;
  if (!instance->settings->ordinal) return true;
  instance->revision = 1; // before it, ordinal fits had the penalty of interval ones
  instance->kept = NEW(arena, double, instance->kept_count = unfolding_kept_count(instance));
  return instance->kept;
}

static Objective *objective_for(const ModelInstance *instance, Arena *arena, bool as_asked) {
  return unfolding_objective(instance, arena,
                             as_asked ? instance->settings->transform : TRANSFORM_RATIO);
}

// The distances of the map, and the disparities that the fit ended with.
typedef struct {
  const Cells *cells;
  double *distance;
  const double *dhat;
} Fitted;

static Fitted fitted_for(const Solution *solution, Arena *arena) {
  const Cells *cells = solution->instance->own[STRUCTURE];
  const Objective *objective = solution->objective;
  Fitted fitted = {cells, NEW(arena, double, cells->list.count),
                   objective->transformed ? solution->fitted + map_size(objective)
                                          : stored_delta(&cells->list)};
  for (size_t k = 0; fitted.distance && k < cells->list.count; k++) {
    Pair pair = cells->list.list[k];
    fitted.distance[k] =
        sqrt(squared_distance(solution->x, cells->list.nobj, objective->ndim, pair.i, pair.j));
  }
  return fitted;
}

static double best_factor(Fitted fitted, const CellPart *part) {
  return part_mean(fitted.cells, part, fitted.dhat, fitted.distance) /
         part_mean(fitted.cells, part, fitted.distance, fitted.distance);
}

static double misfit_of(Fitted fitted, const CellPart *part, double b, size_t k) {
  double misfit = fitted.dhat[k] - b * fitted.distance[k];
  return weight_at(stored_weight(&fitted.cells->list), k) / part->mass * misfit * misfit;
}

static double penalised_stress(const ModelInstance *instance, Fitted fitted, double stress) {
  const Settings *settings = instance->settings;
  const Cells *cells = fitted.cells;
  double penalty = 0;
  for (const CellPart *part = cells->parts; part < cells->parts + cells->part_count; part++) {
    double sum = 0;
    for (size_t k = part->first; k < part->end; k++) {
      double dhat = fitted.dhat[k], off = settings->ordinal ? dhat - instance->kept[k] : 0;
      sum += weight_at(stored_weight(&cells->list), k) * (settings->ordinal ? off * off : dhat);
    }
    penalty += settings->ordinal ? sum / part->mass : spread_penalty(sum / part->mass);
  }
  return settings->ordinal ? stress + settings->penalty_kappa * penalty / cells->part_count
                           : pow(stress, settings->penalty_lambda) *
                                 (1 + settings->penalty_omega * penalty / cells->part_count);
}

// Sets stress too, which the units depend on.
static bool identify(Solution *solution, Result *result) {
  const Settings *settings = solution->instance->settings;
  Arena scratch = {.error = solution->arena->error};
  Fitted fitted = fitted_for(solution, &scratch);
  const Cells *cells = fitted.cells;
  double stress = 0, squares = 0, sizes = 0, parts = cells->part_count;
  for (const CellPart *part = cells->parts;
       fitted.distance && part < cells->parts + cells->part_count; part++) {
    double b = best_factor(fitted, part);
    for (size_t k = part->first; k < part->end; k++) stress += misfit_of(fitted, part, b, k);
    squares += part_mean(cells, part, fitted.distance, fitted.distance);
    sizes += part->size * part->size;
  }
  arena_free(&scratch);
  set_stress(result, stress / parts);
  if (solution->objective->transformed)
    result->pstress = penalised_stress(solution->instance, fitted, result->stress);
  result->nrow = cells->nrow;
  solution->unit = sqrt((1 - result->stress) / squares) *
                   (settings->scale == SCALE_DATA ? solution->instance->problem->unit * sqrt(sizes)
                                                  : sqrt(parts));
  return !failed(scratch.error) && orient(solution, NULL);
}

static bool score(const Solution *solution, Result *result) {
  const Problem *problem = solution->instance->problem;
  Arena scratch = {.error = solution->arena->error};
  Fitted fitted = fitted_for(solution, &scratch);
  const Cells *cells = fitted.cells;
  Scoring scoring = {.result = result};
  bool ready = scoring_begin(&scoring, solution->arena);
  for (const CellPart *part = cells->parts; ready && part < cells->parts + cells->part_count;
       part++) {
    double b = best_factor(fitted, part);
    for (size_t k = part->first; k < part->end; k++) {
      Scored cell = {cells->list.list[k], .dhat = solution->unit * fitted.dhat[k] / b,
                     .distance = solution->unit * fitted.distance[k],
                     .weight = weight_at(stored_weight(&cells->list), k) / part->mass};
      if (result->pairs_written)
        cell.delta = problem->unit *
                     stored_delta(&problem->pairs)[pair_position(&problem->pairs, cell.pair)];
      scoring_add(&scoring, cell, misfit_of(fitted, part, b, k));
    }
  }
  arena_free(&scratch);
  return ready && scoring_finish(&scoring, scratch.error);
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// The median over the rows of their distances' coefficient of variation.
static double median_variation(Fitted fitted, double *work) {
  const Cells *cells = fitted.cells;
  size_t nrow = (size_t)cells->nrow;
  double *squares = work, *sum = work + nrow, *count = sum + nrow;
  for (size_t k = 0; k < cells->list.count; k++) {
    int row = cells->list.list[k].j;
    count[row]++, sum[row] += fitted.distance[k],
        squares[row] += fitted.distance[k] * fitted.distance[k];
  }
  for (size_t row = 0; row < nrow; row++)
    work[row] = sqrt(fmax(0, squares[row] * count[row] / (sum[row] * sum[row]) - 1));
  qsort(work, nrow, sizeof *work, ascending);
  return (work[(nrow - 1) / 2] + work[nrow / 2]) / 2;
}

static double spread_of(const double *x, const Result *result, int64_t first, int64_t end) {
  double variance = 0, count = (double)(end - first);
  for (int64_t at = 0; at < result->ndim * result->nobj; at += result->nobj) {
    double mean = kernel->total(x + at + first, NULL, (size_t)(end - first)).sum / count;
    for (int64_t k = at + first; k < at + end; k++)
      variance += (x[k] - mean) * (x[k] - mean) / count;
  }
  return sqrt(variance);
}

static double mean_correlation(Fitted fitted) {
  const Cells *cells = fitted.cells;
  const double *delta = stored_delta(&cells->list), *d = fitted.distance;
  double sum = 0;
  for (const CellPart *part = cells->parts; part < cells->parts + cells->part_count; part++) {
    const double *weight = cells->list.weight ? stored_weight(&cells->list) + part->first : NULL;
    double a = kernel->total(delta + part->first, weight, part->end - part->first).sum / part->mass;
    double b = kernel->total(d + part->first, weight, part->end - part->first).sum / part->mass;
    double variances = (1 - a * a) * (part_mean(cells, part, d, d) - b * b);
    if (variances > 0) sum += (part_mean(cells, part, delta, d) - a * b) / sqrt(variances);
  }
  return sum / cells->part_count;
}

// Disparities in a few steps fit a few clumps exactly.
static bool columns_are_clumped(const double *x, const Result *result, double spread) {
  enum { MOST_CLUMPS = 12 };
  int nobj = (int)result->nobj, ndim = (int)result->ndim, first[MOST_CLUMPS], count = 0;
  int most = MIN(MIN(MOST_CLUMPS, 2 * ndim + 1), (nobj - (int)result->nrow) / 2);
  for (int j = (int)result->nrow; j < nobj; j++) {
    int k = 0;
    while (k < count && sqrt(squared_distance(x, nobj, ndim, j, first[k])) > CLUMP * spread) k++;
    if (k == most) return false;
    if (k == count) first[count++] = j;
  }
  return true;
}

static const char *sign_of_collapse(const Solution *solution, const Result *result,
                                    Arena *scratch) {
  Fitted fitted = fitted_for(solution, scratch);
  double *work = NEW(scratch, double, 3 * result->nrow);
  double rows = spread_of(solution->x, result, 0, result->nrow),
         columns = spread_of(solution->x, result, result->nrow, result->nobj);
  if (!work || !result->niter) return NULL;
  if (median_variation(fitted, work) < LEAST_VARIATION)
    return "most rows are about equally far from all columns";
  if (rows > MOST_SPREAD * columns) return "the rows spread over ten times as far as the columns";
  if (columns > MOST_SPREAD * rows) return "the columns spread over ten times as far as the rows";
  if (solution->objective->transformed && columns_are_clumped(solution->x, result, columns))
    return "the columns lie in a few clumps";
  return mean_correlation(fitted) < LEAST_CORRELATION ? "its distances hardly follow the data"
                                                      : NULL;
}

// A point needs ndim + 1 distances, and a row with a unit of its own needs one more. Where even a
// whole row or column has fewer, those that lack none are not named.
static void warn_of_loose(const Solution *solution, Result *result, Arena *scratch) {
  const Cells *cells = solution->instance->own[STRUCTURE];
  int nobj = cells->list.nobj, ndim = (int)result->ndim, *count = NEW(scratch, int, nobj);
  bool *loose = NEW(scratch, bool, nobj);
  if (!loose) return;
  for (size_t k = 0; k < cells->list.count; k++)
    count[cells->list.list[k].i]++, count[cells->list.list[k].j]++;
  for (int k = 0; k < nobj; k++)
    loose[k] = count[k] < (k < cells->nrow ? MIN(ndim + 1 + cells->by_row, cells->ncol)
                                           : MIN(ndim + 1, cells->nrow));
  const char *names = name_chosen(scratch, result->labels.items, loose, nobj, NAMED_IN_WARNING);
  if (names && *names)
    warnings_add(solution->arena, &result->warnings, "undetermined_objects",
                 "a row needs %d values and a column %d, so the place of these is not determined: "
                 "%s. Add values, or leave them out",
                 ndim + 1 + cells->by_row, ndim + 1, names);
}

static const char *hint_for(const Settings *settings) {
  if (settings->ordinal) return "a larger --penalty-kappa or --penalty-omega, or --transform ratio";
  return settings->transform == TRANSFORM_INTERVAL
             ? "a larger --penalty-omega, or --transform ratio"
             : "--starts or --transform interval";
}

static bool annotate(const Solution *solution, Result *result) {
  Arena scratch = {.error = solution->arena->error};
  const char *sign = sign_of_collapse(solution, result, &scratch);
  warn_of_loose(solution, result, &scratch);
  arena_free(&scratch);
  if (solution->objective->transformed && result->ndat < 2 * result->nobj * result->ndim)
    warnings_add(solution->arena, &result->warnings, "few_cells",
                 "%lld cells are too few for a transformed fit of %lld coordinates, so low stress "
                 "means little; lower --ndim, or fit numerically",
                 (long long)result->ndat, (long long)result->nobj * result->ndim);
  if (sign)
    warnings_add(
        solution->arena, &result->warnings, "degenerate_unfolding",
        "the map may have collapsed: %s. Check that small values mean preferred, and try %s", sign,
        hint_for(solution->instance->settings));
  return !failed(scratch.error);
}

const ModelPart UNFOLDING_STRUCTURE = {FORM_TABLE,
                                       .holds_pairs = true,
                                       .prune = unfolding_prune,
                                       .set_up = set_up,
                                       .objective = objective_for,
                                       .start = unfolding_start,
                                       .prepare = unfolding_prepare,
                                       .identify = identify,
                                       .score = score,
                                       .annotate = annotate};
