// External unfolding: --fix for a table. The criterion is unfolding's own, over all cells. It does
// not depend on the map's scale, so the held points keep their units, and each part's unit is
// fitted.
//
// A start tries several units. With each it places the new points as the plain --fix does, and fits
// briefly. It then places them again, with the disparities of the best trial. Where each row is a
// problem of its own, each keeps its own best trial.
#include <math.h>

#include "base/linalg.h"
#include "models/constraint/fixed.h"
#include "models/structure/unfolding.h"
#include "start/by_fit.h"

// Root mean squares of a part's distances, over the spread of the held points.
static const double SIZES[] = {1.4, 1, 2, 0.7, 3, 5};
enum { TRIAL_STEPS = 40, REPEATS = 2 };
#define TRIAL_EPS 1e-10

typedef struct {
  double *mean, spread; // of the held points, in the map's units
  bool separable;       // rows share neither a transformation nor a new column
} External;

// unfolding_prune has brought the given map into the order of the data.
static bool hold(ModelInstance *instance, Arena *arena, Data *data, const Coordinates *given) {
  int *position = NEW(arena, int, given->nobj);
  for (int k = 0; position && k < given->nobj; k++) position[k] = isnan(given->x[k]) ? -1 : k;
  return hold_objects(instance, arena, data, given, position);
}

// The map's unit is a power of two near the size of the held points, which gives them back exactly.
static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  const bool *held = instance->fixed.held;
  int ndim = instance->settings->ndim;
  size_t n = (size_t)data->pairs.nobj, p = (size_t)ndim, count = 0;
  double *x = instance->fixed.x, *points = NEW(arena, double, p *n), largest = 0;
  double *mean = NEW(arena, double, p);
  External *external = instance->own[CONSTRAINT] = NEW(arena, External, 1);
  if (!external) return false;
  for (size_t k = 0; k < n * p; k++)
    if (held[k % n]) points[count++] = x[k];
  count /= p;
  for (size_t k = 0; k < count * p; k++)
    largest = fmax(largest, fabs(points[k] - points[k / count * count]));
  if (!isnormal(largest))
    return fail(arena->error,
                "%s: its points in the table are all at one place, which gives the map no scale; "
                "hold at least two that differ",
                instance->settings->fix);
  instance->unit = ldexp(1, ilogb(largest));
  scale_by(x, 1 / instance->unit, n * p), scale_by(points, 1 / instance->unit, count * p);
  for (size_t dim = 0; dim < p; dim++)
    mean[dim] = kernel->total(points + dim * count, NULL, count).sum / (double)count;
  centre(points, (int)count, ndim);
  *external = (External){mean, sqrt(dot(points, points, count * p) / (double)count),
                         instance->settings->conditionality == BY_ROW};
  for (size_t k = (size_t)data->nrow; k < n; k++) external->separable &= held[k];
  return true;
}

// Sets each cell's target to its value, less the least of its part if `shifted`, at a root mean
// square of `size`.
static void guess_targets(const Cells *cells, double size, bool shifted, double *target) {
  const double *delta = stored_delta(&cells->list);
  for (const CellPart *part = cells->parts; part < cells->parts + cells->part_count; part++) {
    for (size_t k = part->first; k < part->end; k++)
      target[k] = delta[k] - (shifted ? delta[part->first] : 0);
    scale_by(target + part->first, size / sqrt(part_mean(cells, part, target, target)),
             part->end - part->first);
  }
}

static bool place_at_targets(const ModelInstance *instance, const Start *start,
                             const double *target, bool rough, double *x) {
  const Pairs *list = &((const Cells *)instance->own[STRUCTURE])->list;
  Arena scratch = {.error = start->scratch->error};
  Problem problem = *start->problem;
  Start placing = *start;
  placing.problem = &problem, placing.scratch = &scratch, placing.rough = rough;
  double *delta = NEW(&scratch, double, problem.pairs.count);
  problem.pairs.delta = as_values(delta);
  for (size_t k = 0; delta && k < list->count; k++)
    delta[pair_position(&problem.pairs, list->list[k])] = target[k];
  bool placed = delta && start_out_of_sample(&placing, instance->fixed.x, x);
  arena_free(&scratch);
  return placed;
}

static void place_at_random(const ModelInstance *instance, const Start *start, double size,
                            double *x) {
  const External *external = instance->own[CONSTRAINT];
  size_t n = (size_t)start->nobj;
  for (size_t k = 0; k < n * (size_t)start->ndim; k++)
    x[k] = instance->fixed.held[k % n]
               ? instance->fixed.x[k]
               : external->mean[k / n] + size / 2 * random_normal(start->random);
}

static PartTerms terms_new(Arena *arena, const Cells *cells) {
  return (PartTerms){NEW(arena, double, cells->part_count), NEW(arena, double, cells->part_count),
                     .target = NEW(arena, double, cells->list.count)};
}

// Returns the criterion at the map x, with its best disparities.
static double assess(Fit *fit, const double *x, PartTerms *terms) {
  fit_begin(fit, x, true); // it takes no step, and so cannot give up
  unfolding_terms(fit->objective, fit->now.x, terms);
  return fit->now.stress;
}

static void keep_better(const ModelInstance *instance, Fit *fit, PartTerms *terms,
                        const double *trial, double *x) {
  const Cells *cells = instance->own[STRUCTURE];
  double before = assess(fit, x, terms), after = assess(fit, trial, terms + 1);
  if (!((const External *)instance->own[CONSTRAINT])->separable) {
    if (after < before) copy_doubles(x, trial, fit->size);
    return;
  }
  for (size_t row = 0; row < (size_t)cells->nrow; row++) {
    double rise = terms[1].stress[row] - terms->stress[row] +
                  terms->strength * (terms[1].penalty[row] - terms->penalty[row]);
    for (size_t k = row; rise < 0 && k < fit->size; k += (size_t)cells->list.nobj) x[k] = trial[k];
  }
}

typedef struct {
  size_t tried;
  bool placed;
} Progress;

// An ordinal fit starts as the interval fit that gives its anchor. Later starts try random places.
static bool start_external(const ModelInstance *instance, Start *start, double *x) {
  const Cells *cells = instance->own[STRUCTURE];
  const External *external = instance->own[CONSTRAINT];
  bool transformed = instance->settings->transform != TRANSFORM_RATIO;
  size_t size = (size_t)start->nobj * (size_t)start->ndim,
         guesses = COUNT_OF(SIZES) * (1 + transformed);
  Progress *at = RESUMABLE(start->resume, Progress, 1);
  double *trial = RESUMABLE(start->resume, double, size);
  int outer_blocks = start->resume->asked;
  PartTerms terms[] = {terms_new(start->scratch, cells), terms_new(start->scratch, cells)};
  Objective *objective = unfolding_objective(instance, start->scratch,
                                             transformed ? TRANSFORM_INTERVAL : TRANSFORM_RATIO);
  Fit fit;
  if (!trial || !objective ||
      !fit_init(&fit, start->scratch, objective, (StopCriteria){.eps = TRIAL_EPS}))
    return false;
  for (; at->tried < guesses + REPEATS; at->tried++, at->placed = false) {
    bool guessing = at->tried < guesses;
    double guess = SIZES[at->tried % COUNT_OF(SIZES)] * external->spread;
    if (!at->placed) {
      if (guessing) guess_targets(cells, guess, at->tried >= COUNT_OF(SIZES), terms->target);
      else assess(&fit, x, terms);
      if (guessing && start->index) place_at_random(instance, start, guess, trial);
      else if (!place_at_targets(instance, start, terms->target, guessing, trial)) return false;
      resume_forget(start->resume, outer_blocks);
      at->placed = true;
    }
    if (!start_by_fit(start, objective, (StopCriteria){TRIAL_STEPS, TRIAL_EPS, true}, trial,
                      &(double){0}))
      return false;
    if (at->tried) keep_better(instance, &fit, terms, trial, x);
    else copy_doubles(x, trial, size);
  }
  return true;
}

// Of a start: an objective, the targets, and the pairs that it places by.
static double bytes(const Settings *settings, int nobj, double pairs) {
  (void)nobj;
  return (settings->transform == TRANSFORM_RATIO ? 64 : 80) * pairs;
}

const ModelPart EXTERNAL_CONSTRAINT = {
    .bytes = bytes, .hold = hold, .set_up = set_up, .start = start_external};
