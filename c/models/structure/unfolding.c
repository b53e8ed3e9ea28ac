#include "models/structure/unfolding.h"

#include <math.h>

#include "base/linalg.h"
#include "models/structure/penalty.h"

static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  Settings *numerical = settings_copy(arena, instance->settings);
  Cells *cells = instance->own[STRUCTURE] = NEW(arena, Cells, 1);
  if (!cells) return false;
  if ((data->nrow < 2 && !instance->fixed.held) || data->pairs.nobj - data->nrow < 2)
    return fail(arena->error, "unfolding needs at least two rows and two columns");
  numerical->transform = TRANSFORM_RATIO, numerical->ordinal = false;
  if (!problem_init(instance->problem, arena, data, numerical, instance->fixed) ||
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

// The unit is that at which the distances fit disparities of the wanted size best.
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
  stress /= parts;
  if (solution->objective->transformed)
    result->pstress = penalised_stress(solution->instance, fitted, stress);
  result->nrow = cells->nrow;
  if (solution->instance->fixed.held) {
    solution->unit = solution->instance->unit;
    return !failed(scratch.error);
  }
  solution->unit = sqrt((1 - stress) / squares) *
                   (settings->scale == SCALE_DATA ? solution->instance->problem->unit * sqrt(sizes)
                                                  : sqrt(parts));
  return !failed(scratch.error) && orient(solution, NULL);
}

// Each part's disparities are divided by the factor b that fits its distances to them best.
static bool make_blocks(Solution *solution) {
  Arena scratch = {.error = solution->arena->error};
  Fitted fitted = fitted_for(solution, &scratch);
  const Cells *cells = fitted.cells;
  const Pairs *all = &cells->list;
  Pairs *pairs = NEW(solution->arena, Pairs, cells->part_count);
  solution->blocks = NEW(solution->arena, Block, solution->block_count = cells->part_count);
  for (int k = 0; solution->blocks && k < cells->part_count; k++) {
    const CellPart *part = &cells->parts[k];
    double b = best_factor(fitted, part);
    pairs[k] = (Pairs){all->nobj, part->end - part->first, all->list + part->first,
                       .delta = as_values(stored_delta(all) + part->first),
                       .weight = all->weight ? as_values(stored_weight(all) + part->first) : NULL};
    solution->blocks[k] = (Block){solution->instance->problem,
                                  &pairs[k],
                                  as_values(fitted.dhat + part->first),
                                  pairs[k].weight,
                                  .scale = 1 / b,
                                  .norm = part->mass / (b * b),
                                  .x = solution->x,
                                  .length = b * part->size,
                                  .unit = solution->unit,
                                  .near_ties = cells->near_ties};
  }
  arena_free(&scratch);
  return !failed(scratch.error);
}

// An ordinal fit is anchored to an interval fit, which has disparities of its own.
static double bytes(const Settings *settings, int nobj, double pairs) {
  (void)nobj;
  return (settings->ordinal ? 48 : 24) * pairs;
}

const ModelPart UNFOLDING_STRUCTURE = {FORM_TABLE,
                                       .holds_pairs = true,
                                       .bytes = bytes,
                                       .prune = unfolding_prune,
                                       .set_up = set_up,
                                       .objective = objective_for,
                                       .start = unfolding_start,
                                       .prepare = unfolding_prepare,
                                       .identify = identify,
                                       .make_blocks = make_blocks};
