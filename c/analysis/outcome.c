#include "analysis/outcome.h"

#include <math.h>
#include <string.h>

#include "base/linalg.h"
#include "report/certify.h"
#include "report/report.h"

// An objective's own pairs, with the disparities that fit the map x.
static Block block_of(const Objective *objective, const double *x) {
  const Problem *problem = objective->problem;
  const Pairs *pairs = &problem->pairs;
  Disparities *disparities = objective->disparities;
  Block block = {problem,       pairs,       pairs->delta,
                 pairs->weight, .scale = 1,  .norm = problem->norm,
                 .x = x,        .length = 1, .near_ties = problem->sorted.split};
  if (problem->observed) {
    block.target = as_values(problem->observed);
    block.norm = moments_of(&block, objective->ndim).of[SUM_TT];
  }
  if (!disparities) return block;
  disparities_reset(disparities);
  disparities_fit(disparities, x, objective->ndim);
  block.pairs = disparities->sweep.pairs, block.scale = disparities->scale;
  block.target = as_values(disparities->fit), block.weight = as_values(disparities->weight);
  return block;
}

// A subject with few pairs was fitted on its own objects, and the report numbers them as the data
// do.
static bool number_as_data(Block *block, const Problem *whole, int ndim, Arena *arena) {
  const Pairs *own = &block->problem->pairs;
  size_t n = (size_t)whole->pairs.nobj, fewer = (size_t)own->nobj;
  double *map = NEW(arena, double, n *(size_t)ndim);
  if (!map) return false;
  for (size_t dim = 0; dim < (size_t)ndim; dim++)
    for (size_t k = 0; k < own->count; k++) {
      Pair from = own->list[k], to = whole->pairs.list[k];
      map[dim * n + (size_t)to.i] = block->x[dim * fewer + (size_t)from.i];
      map[dim * n + (size_t)to.j] = block->x[dim * fewer + (size_t)from.j];
    }
  arena_release(arena, (void *)block->x);
  block->pairs = block->pairs == own ? &whole->pairs : &whole->sorted.pairs;
  block->problem = whole, block->x = map;
  return true;
}

static bool make_subject_blocks(Solution *solution) {
  Objective *objective = solution->objective;
  solution->blocks = NEW(solution->arena, Block, solution->block_count = objective->blocks);
  for (int k = 0; k < objective->blocks; k++) {
    double *map = NEW(solution->arena, double, map_size(objective));
    if (!map) return false;
    Block *block = &solution->blocks[k];
    *block = block_of(objective_block(objective, solution->fitted, k, map), map);
    block->unit = solution->unit / block->problem->loss_unit;
    const Problem *whole = solution->instance->blocks[k];
    if (block->problem != whole && !number_as_data(block, whole, objective->ndim, solution->arena))
      return false;
  }
  return true;
}

static bool make_lone_block(Solution *solution, bool iterated) {
  const Objective *objective = solution->objective;
  Block *block = solution->blocks = NEW(solution->arena, Block, solution->block_count = 1);
  if (!block) return false;
  *block = block_of(objective, solution->x);
  if (objective->disparities && loss_divides(block->problem->settings)) // it has another norm
    solution->unit *= sqrt(block->problem->squares / moments_of(block, objective->ndim).of[SUM_TT]);
  block->unit = solution->unit;
  if (iterated || !objective->disparities) return true;
  Scaling best =
      best_scaling(block->pairs, block->target, block->weight, block->x, objective->ndim);
  scale_by(solution->x, block->scale * best.stress_scale, map_size(objective));
  return true;
}

static double *by_row(const Solution *solution, const double *x, const Result *result) {
  size_t nobj = (size_t)result->nobj, ndim = (size_t)result->ndim;
  double *rows = NEW(solution->arena, double, nobj *ndim);
  if (!rows) return NULL;
  transpose(rows, x, ndim, nobj);
  scale_by(rows, solution->unit, nobj * ndim);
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

// That says little with few starts, with fits that --itmax cut short, or with a perfect fit.
static bool warn_of_lone_start(Arena *arena, double best, Result *result) {
  enum { TELLING = 8 };
  bool finished = strcmp(result->stop, stop_name(STOP_ITMAX)) != 0;
  return result->nbest > 1 || result->nstarts < TELLING || !finished || best < 1e-6 ||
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
         warn_of_lone_start(analysis->arena, search->best.stress, result);
}

bool outcome_result(Analysis *analysis, Detail detail, Result *result) {
  const Settings *settings = analysis->settings;
  const Problem *problem = &analysis->problem;
  Model model = analysis->instance.model;
  const ModelPart *structure = model.parts[STRUCTURE];
  const Attempt *attempt = search_leader(&analysis->search);
  Objective *objective = analysis->search.workers->fit.objective;
  Solution solution = {&analysis->instance,
                       analysis->arena,
                       objective,
                       attempt->x,
                       NEW(analysis->arena, double, map_size(objective)),
                       .unit = settings->scale == SCALE_DATA
                                   ? problem->unit
                                   : 1 / (sqrt(problem->squares) * sqrt(problem->weight_unit))};
  if (!solution.x || !describe(analysis, attempt, detail.final, result)) return false;
  copy_doubles(solution.x, attempt->x, map_size(objective));
  if (LAST_HOOK(model, identify) ? !LAST_HOOK(model, identify)(&solution, result)
                                 : !orient(&solution, NULL))
    return false;
  if (!(structure->make_blocks ? structure->make_blocks(&solution)
        : result->nsubjects    ? make_subject_blocks(&solution)
                               : make_lone_block(&solution, attempt->niter)))
    return false;
  result->conf = by_row(&solution, solution.x, result);
  result->init = by_row(&solution, attempt->init, result);
  result->pairs_written = analysis->data->ndat <= detail.most_pairs;
  Report report = {analysis->arena,
                   settings,
                   problem,
                   solution.blocks,
                   solution.block_count,
                   .held_curve = analysis->instance.fixed.curve,
                   .lists = detail.most_pairs,
                   .stop = attempt->stop,
                   .spanned = attempt->spanned};
  if (!result->init || !list_starts(analysis, result) || !report_fit(&report, result) ||
      (settings->certify && detail.final &&
       !certify(objective, solution.x, result, analysis->arena->error)))
    return false;
  // Any other fit only begins at the best line.
  if (settings->init == INIT_EXACT && model_is_plain(model) && !problem->transformed &&
      !loss_divides(settings))
    result->certificate = "global";
  for (const ModelPart **part = model.parts; part < model.parts + PARTS; part++)
    if ((*part)->annotate && !(*part)->annotate(&solution, result)) return false;
  return true;
}
