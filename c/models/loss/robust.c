// What a robust loss needs before a fit: its scale c, and a start near the right minimum.
//
// Unless it is given, c is a multiple of 1.4826 × the median |δ − d| of a least-squares fit of the
// same model. That fit takes screened data, in which gross errors are replaced (screening.c), since
// one such error can be nearly all of Σ w δ².
#include <math.h>

#include "base/linalg.h"
#include "fit/walk.h"
#include "models/model.h"
#include "parallel/sort.h"
#include "start/by_fit.h"

#define NORMAL_SPREAD 1.4826 // a standard deviation, in median absolute errors
#define USUAL_RANGE 10       // medians; a larger value counts as this much in a tolerance
#define LEAST_SCALE 1e-6     // of the largest usual dissimilarity
#define INFLATED 1.5         // times the scale that Huber's fit then gives
#define INNER_EPS 1e-10
#define SCALE_EPS 1e-6 // of Σ w c², so that a fit resolves misfits as small as c

// `kept` holds c: 0 until the first start estimates it, and negated while it does.
typedef struct {
  double usual;          // the largest dissimilarity, or USUAL_RANGE medians, in the map's units
  size_t count, present; // pairs, of all blocks
  bool screened;
} Robust;

// Returns the share of the norm that is left when no dissimilarity counts as more than usual.
static double add_block(Robust *robust, const Problem *problem) {
  const Pairs *pairs = &problem->pairs;
  double squares = 0, largest = 0, usual = USUAL_RANGE * problem->median;
  for (size_t at = 0; at < pairs->count; at++) {
    double delta = MIN(stored_delta(pairs)[at], usual);
    squares += weight_at(stored_weight(pairs), at) * delta * delta;
    largest = MAX(largest, stored_delta(pairs)[at]);
  }
  robust->usual = fmax(robust->usual, MIN(largest, usual) / problem->loss_unit);
  robust->count += pairs->count, robust->present += problem->ndat;
  robust->screened |= problem->screening_unit > 0;
  return largest > usual ? squares / problem->norm : 1;
}

static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  Robust *robust = instance->own[LOSS] = NEW(arena, Robust, 1);
  double given = instance->settings->loss_scale;
  (void)data;
  if (!(instance->kept = NEW(arena, double, instance->kept_count = 1))) return false;
  for (int k = 0; k < instance->block_count; k++) {
    instance->blocks[k]->loss_scale = instance->kept;
    instance->eps_factor = fmin(instance->eps_factor, add_block(robust, instance->blocks[k]));
  }
  if (isnan(given)) return true;
  *instance->kept = given / instance->unit;
  return (*instance->kept > 1e-100 * robust->usual && *instance->kept < 1e100) ||
         fail_usage(arena->error,
                    "--loss-scale %g is out of all proportion to dissimilarities up to %g; give it "
                    "in their units",
                    given, robust->usual * instance->unit);
}

static StopCriteria exacting(const ModelInstance *instance) {
  return inner_criteria(instance, MIN(INNER_EPS, instance->settings->eps) * instance->eps_factor);
}

static bool fit_huber(const ModelInstance *instance, Start *start, Objective *objective,
                      bool screened, double *x) {
  const Problem *first = *instance->blocks;
  StopCriteria criteria = exacting(instance);
  RobustStage own = objective->robust;
  double c = robust_scale(first);
  criteria.eps = fmin(criteria.eps, SCALE_EPS * c * c * problem_mass(first) / first->norm);
  objective->robust = (RobustStage){loss_function(LOSS_HUBER), screened};
  bool done = start_by_fit(start, objective, criteria, x, &(double){0});
  objective->robust = own;
  return done;
}

// Leaves each pair's misfit in the block's workspace, and infinity for a missing pair.
static Sums note_misfits(void *context, const Batch *batch) {
  const Objective *block = context;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++)
    block->coefficient[at] = weight_at(batch->view.weight, at) > 0
                                 ? fabs(block->problem->observed[at] - batch->distance[k])
                                 : INFINITY;
  return (Sums){0};
}

// The standard deviation of the errors, from the median of the misfits but the `skipped` smallest.
static bool find_spread(const Robust *robust, Start *start, Objective *objective, const double *x,
                        size_t skipped, double *spread) {
  size_t ends = robust->present + skipped, count = 0;
  double *map = NEW(start->scratch, double, map_size(objective));
  Keyed misfits;
  if (!keyed_new(start->scratch, robust->count, &misfits)) return false;
  for (int k = 0; k < objective->blocks; k++) {
    const Objective *block = objective_block(objective, x, k, map);
    walk_pairs(&block->problem->pairs, map, block->ndim, note_misfits, (void *)block);
    for (size_t at = 0; at < block->problem->pairs.count; at++)
      misfits.key[count++] = key_of(block->coefficient[at] / block->problem->loss_unit);
  }
  if (!sort_keyed(start->scratch->error, misfits, count)) return false;
  *spread =
      NORMAL_SPREAD * (value_of(misfits.key[(ends - 1) / 2]) + value_of(misfits.key[ends / 2])) / 2;
  keyed_release(start->scratch, misfits);
  return true;
}

static double scale_for(const Robust *robust, Loss loss, double spread) {
  return fmax(loss_function(loss)->efficient * spread, LEAST_SCALE * robust->usual);
}

// What screening leaves of gross errors still inflates c, so Huber's fit is then repeated for as
// long as c falls much.
static bool find_scale(const ModelInstance *instance, Start *start, Objective *objective,
                       double *x) {
  const Robust *robust = instance->own[LOSS];
  Loss loss = instance->settings->loss;
  // A fit can bring as many misfits to 0 as it has unknowns.
  size_t unknowns =
      MIN((size_t)free_objects(start->problem) * (size_t)start->ndim, robust->present - 1);
  double spread, *c = instance->kept;
  if (*c == 0) {
    Objective *ordinary = LAST_HOOK(instance->model, objective)(instance, start->scratch, false);
    if (!ordinary || !start_by_fit(start, ordinary, exacting(instance), x, &(double){0}) ||
        !find_spread(robust, start, objective, x, 0, &spread))
      return false;
    *c =
        robust->screened ? -scale_for(robust, LOSS_HUBER, spread) : scale_for(robust, loss, spread);
  }
  while (*c < 0) {
    if (!fit_huber(instance, start, objective, true, x) ||
        !find_spread(robust, start, objective, x, unknowns, &spread))
      return false;
    double lower = scale_for(robust, LOSS_HUBER, spread);
    *c = INFLATED * lower < -*c ? -lower : scale_for(robust, loss, spread);
  }
  return true;
}

// Huber's fit of the observed values follows an object whose values are all huge, and flattens the
// map to suit it. Its fit of the screened ones does not, but misses a cluster that is truly far.
// The loss itself decides between them.
static bool fit_huber_both_ways(const ModelInstance *instance, Start *start, Objective *objective,
                                double *x) {
  size_t size = map_size(objective) + objective->extra;
  double *other = RESUMABLE(start->resume, double, 2 * size + 1);
  if (!other) return false;
  double *spare = other + size, *has_first = spare + size;
  if (*has_first == 0) {
    if (!fit_huber(instance, start, objective, true, x)) return false;
    copy_doubles(other, x, size);
    *has_first = 1;
  }
  if (!fit_huber(instance, start, objective, false, other)) return false;
  if (objective->operations->evaluate(objective, other, NULL, spare) <
      objective->operations->evaluate(objective, x, NULL, spare))
    copy_doubles(x, other, size);
  return true;
}

// A redescending loss has many minima, so it begins where Huber's ends.
static bool prepare(const ModelInstance *instance, Start *start, Objective *objective, Maker maker,
                    double *x) {
  const Robust *robust = instance->own[LOSS];
  size_t size = map_size(objective) + objective->extra;
  int outer_blocks = start->resume->asked;
  bool fresh = start->resume->count == outer_blocks, moves = instance->settings->itmax;
  if (!(*instance->kept > 0)) {
    double *fitted = RESUMABLE(start->resume, double, size);
    if (fitted && fresh) copy_doubles(fitted, x, size);
    if (!fitted || !find_scale(instance, start, objective, fitted)) return false;
    if (robust->screened && moves && maker != MADE_BY_USER) copy_doubles(x, fitted, size);
    resume_forget(start->resume, outer_blocks);
  }
  if (!moves || !objective->robust.loss->redescends) return true;
  return robust->screened ? fit_huber_both_ways(instance, start, objective, x)
                          : fit_huber(instance, start, objective, false, x);
}

// Puts the stress of each start on the scale of the result's. During the fits it was divided by the
// norm of the screened values, and lowered by a constant where robust_ceiling cut a value.
static bool annotate(const Solution *solution, Result *result) {
  const ModelInstance *instance = solution->instance;
  double best = INFINITY, ratio = 0;
  for (int k = 0; k < solution->block_count; k++)
    ratio += solution->blocks[k].problem->norm / solution->blocks[k].norm / solution->block_count;
  for (int64_t k = 0; k < result->nstarts; k++) best = fmin(best, result->start_stress[k]);
  for (int64_t k = 0; instance->revision && k < result->nstarts; k++)
    result->start_stress[k] = result->stress + (result->start_stress[k] - best) * ratio;
  result->loss_scale = *instance->kept * instance->unit;
  return true;
}

static double bytes(const Settings *settings, int nobj, double pairs) {
  (void)settings, (void)nobj;
  return 32 * pairs;
}

const ModelPart ROBUST_LOSS = {.holds_pairs = true,
                               .bytes = bytes,
                               .set_up = set_up,
                               .prepare = prepare,
                               .annotate = annotate};
