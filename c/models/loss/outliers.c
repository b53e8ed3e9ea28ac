#include "models/loss/outliers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/linalg.h"
#include "fit/walk.h"

#define SET_ASIDE 0.5 // the factor below which a result names a pair

static Sums note_misfits(void *context, const Batch *batch) {
  const Objective *block = context;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++)
    block->coefficient[at] = weight_at(batch->view.weight, at) > 0
                                 ? fabs(block->problem->observed[at] - batch->distance[k])
                                 : INFINITY;
  return (Sums){0};
}

const double *find_misfits(const Objective *block, const double *map) {
  walk_pairs(&block->problem->pairs, map, block->ndim, note_misfits, (void *)block);
  return block->coefficient;
}

typedef struct {
  Pair pair;
  int subject;
  double misfit, delta, distance, factor;
} Outlier;

typedef struct {
  Outlier *outliers;
  int *held_by; // per object: its pairs that count, less the others
  double loss, norm_ratio;
} Tally;

static bool add_block(const Solution *solution, int index, double *map, Tally *tally,
                      Result *result) {
  const Objective *block = objective_block(solution->objective, solution->fitted, index, map);
  const Problem *problem = block->problem;
  const Pairs *pairs = &problem->pairs;
  const double *misfit = find_misfits(block, map), *delta = problem->observed;
  double norm = 0, loss = 0;
  for (size_t at = 0; at < pairs->count; at++)
    norm += weight_at(stored_weight(pairs), at) * delta[at] * delta[at];
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count; at++) {
    pair = pair_after(pairs, at, pair);
    if (misfit[at] == INFINITY) continue;
    double rho, factor;
    solution->objective->robust.loss->robust(misfit + at, 1, robust_scale(problem), &rho, &factor);
    loss += rho *= weight_at(stored_weight(pairs), at) / norm;
    int aside = factor < SET_ASIDE;
    result->spp[pair.i] += rho, result->spp[pair.j] += rho;
    tally->held_by[pair.i] += 1 - 2 * aside, tally->held_by[pair.j] += 1 - 2 * aside;
    if (!aside) continue;
    if (!RESERVE(solution->arena, tally->outliers, (size_t)result->noutliers + 1)) return false;
    double distance = sqrt(squared_distance(map, pairs->nobj, block->ndim, pair.i, pair.j));
    double unit = result->nsubjects ? problem->unit : solution->unit;
    tally->outliers[result->noutliers++] = (Outlier){
        pair,  index, misfit[at] / problem->loss_unit, problem->unit * delta[at], unit * distance,
        factor};
  }
  if (result->subject_stress) result->subject_stress[index] = loss;
  tally->loss += loss, tally->norm_ratio += problem->norm / norm;
  return true;
}

static int worst_first(const void *first, const void *second) {
  const Outlier *a = first, *b = second;
  if (a->misfit != b->misfit) return a->misfit > b->misfit ? -1 : 1;
  if (a->subject != b->subject) return a->subject - b->subject;
  return (pair_key(a->pair) > pair_key(b->pair)) - (pair_key(a->pair) < pair_key(b->pair));
}

static bool list_outliers(Arena *arena, Outlier *outliers, Result *result) {
  size_t count = (size_t)result->noutliers;
  if (!count) return true;
  qsort(outliers, count, sizeof *outliers, worst_first);
  result->outlier_iind = NEW(arena, int32_t, count),
  result->outlier_jind = NEW(arena, int32_t, count);
  double **columns[] = {&result->outlier_delta, &result->outlier_confdist, &result->outlier_factor};
  for (size_t k = 0; k < COUNT_OF(columns); k++) *columns[k] = NEW(arena, double, count);
  for (size_t k = 0; result->outlier_factor && k < count; k++) {
    result->outlier_iind[k] = outliers[k].pair.i + 1,
    result->outlier_jind[k] = outliers[k].pair.j + 1;
    result->outlier_delta[k] = outliers[k].delta,
    result->outlier_confdist[k] = outliers[k].distance;
    result->outlier_factor[k] = outliers[k].factor;
  }
  return result->outlier_factor;
}

static void warn_of_loose_objects(const Solution *solution, const int *held_by, Result *result) {
  int first = -1, others = 0;
  for (int i = 0; i < result->nobj; i++) {
    if (held_by[i] >= 0) continue;
    if (first < 0) first = i;
    else others++;
  }
  if (first < 0) return;
  char more[48] = "";
  if (others)
    snprintf(more, sizeof more, " and of %d more object%s", others, others > 1 ? "s" : "");
  warnings_add(solution->arena, &result->warnings, "outlying_objects",
               "most pairs of %s%s are set aside, so %s doubtful; check %s data, give --starts, or "
               "raise --loss-scale",
               excerpt(result->labels.items[first]).text, more,
               others ? "their places are" : "its place is", others ? "their" : "its");
}

bool report_outliers(const Solution *solution, Result *result) {
  const ModelInstance *instance = solution->instance;
  Tally tally = {.held_by = NEW(solution->arena, int, result->nobj)};
  double *map = NEW(solution->arena, double, map_size(solution->objective)), best = INFINITY;
  if (!map) return false;
  zero_doubles(result->spp, (size_t)result->nobj);
  for (int k = 0; k < instance->block_count; k++)
    if (!add_block(solution, k, map, &tally, result)) return false;
  for (int k = 0; k < instance->block_count; k++) {
    int coded = instance->blocks[k]->coded - 1;
    if (coded >= 0 && tally.held_by[coded] >= 0)
      warnings_add(solution->arena, &result->warnings, "coded_object",
                   "most dissimilarities of %s are one huge value, which flattens the map; if that "
                   "is a code for missing values, name it with --missing",
                   excerpt(result->labels.items[coded]).text);
  }
  share_out_stress(result);
  set_stress(result, tally.loss / instance->block_count);
  // The fits divided by the norm of screened values, and their ceiling took a constant away.
  for (int64_t k = 0; k < result->nstarts; k++) best = fmin(best, result->start_stress[k]);
  for (int64_t k = 0; instance->revision && k < result->nstarts; k++)
    result->start_stress[k] = result->stress + (result->start_stress[k] - best) * tally.norm_ratio /
                                                   instance->block_count;
  result->loss_scale = *instance->kept * instance->unit;
  warn_of_loose_objects(solution, tally.held_by, result);
  return list_outliers(solution->arena, tally.outliers, result);
}
