// A block of freshly drawn pairs. Each end is drawn with the pilot sample's chances, which favour
// far objects, and a pair counts by 1 / the product of its chances.
#include "report/sampled.h"

#include <math.h>

#include "base/linalg.h"
#include "data/curve.h"
#include "data/feature_source.h"
#include "fast/duplicates.h"
#include "fast/held.h"
#include "fit/spline.h"
#include "monotone/monotone.h"
#include "pairs/ties.h"
#include "parallel/parallel.h"
#include "parallel/sort.h"
#include "report/report.h"

enum {
  NUMERICAL_DRAWS = 1 << 20,
  TRANSFORMED_DRAWS = 1 << 18,
  LEAST_DRAWS = 1 << 17,
  DRAWS_PER_OBJECT = 16
};

// Lengths are in the picking's units.
typedef struct {
  const FastMap *map;
  const double *x;
  size_t count;
  Pair *list;
  double *delta, *weight; // the data's own
  double *counts_for, *distance, *dhat;
  double *given; // as in Problem
  uint8_t *tied;
  Sampling sampling;
  Problem problem;
  Block block;
} Sample;

// Systematic draws, in rising order.
static void draw_ends(Chances chances, int nobj, Random *random, size_t count, int32_t *ends) {
  double due = (1 + random_signed(random)) / 2;
  size_t drawn = 0;
  for (int i = 0; i < nobj; i++) {
    due -= (double)count * chance_at(chances, i);
    while ((due < 0 || i == nobj - 1) && drawn < count) ends[2 * drawn++] = i, due += 1;
  }
}

static void draw_pairs(Sample *sample, Chances chances, Random random) {
  int nobj = sample->map->fast.nobj;
  Pair *list = sample->list;
  size_t count = sample->count;
  Chances first = chances;
  if (first.held) first.factor[0] = 1 / new_share(chances, nobj), first.factor[1] = 0;
  draw_ends(first, nobj, &random, count, (int32_t *)list);
  draw_ends(chances, nobj, &random, count, (int32_t *)list + 1);
  sample->count = 0;
  for (size_t k = 0; k < count; k++) {
    Pair *other = list + k + random_below(&random, count - k), drawn = {list[k].i, other->j};
    other->j = list[k].j;
    if (drawn.i != drawn.j && !is_held(&sample->map->fast, drawn.i))
      list[sample->count++] = pair_of(drawn.i, drawn.j);
  }
}

static void measure_chunk(void *context, int chunk) {
  const Sample *sample = context;
  const FastProblem *fast = &sample->map->fast;
  int chunks = chunk_count(sample->count);
  for (size_t k = chunk_start(sample->count, chunks, chunk);
       k < chunk_start(sample->count, chunks, chunk + 1); k++) {
    Pair pair = sample->list[k];
    sample->distance[k] = sqrt(squared_distance(sample->x, fast->nobj, fast->ndim, pair.i, pair.j));
  }
}

// Drops the missing pairs, and those of an open tie.
static bool weigh(Sample *sample, Chances chances, const Settings *settings, Error *error) {
  const FastProblem *fast = &sample->map->fast;
  size_t kept = 0;
  bool open = fast->held && has_open_tie(fast->held->curve);
  for (size_t k = 0; k < sample->count; k++) {
    Pair pair = sample->list[k];
    double delta = sample->delta[k] / fast->picking.unit;
    double w = fast->picking.weight_unit ? sample->weight[k] / fast->picking.weight_unit : 1;
    if (!isnan(settings->weight_power)) w = pow(delta, settings->weight_power);
    if (isnan(delta) || w == 0 || (open && is_in_last_tie(fast->held->curve, sample->delta[k])))
      continue;
    sample->list[kept] = pair, sample->delta[kept] = delta, sample->weight[kept] = w;
    w /= loss_divisor(loss_function(settings->loss)->power, delta);
    if (!(w < INFINITY)) return refuse_weight(fast, pair, error);
    sample->counts_for[kept++] = w * stands_for(chances, pair);
  }
  sample->count = kept;
  return true;
}

static bool follow_curve(Sample *sample, Arena *arena) {
  const FastProblem *fast = &sample->map->fast;
  if (!(sample->given = NEW(arena, double, sample->count))) return false;
  for (size_t k = 0; k < sample->count; k++) {
    sample->given[k] = sample->delta[k] * fast->picking.unit;
    sample->delta[k] = held_target(fast, sample->delta[k]);
  }
  return true;
}

static void nothing_to_produce(void *context, size_t first, size_t end) {
  (void)context, (void)first, (void)end;
}

// Puts the pairs in order of delta, and gives each tie one value.
static bool sort_sample(Sample *sample, double tolerance, Arena *arena) {
  Keyed order;
  sample->tied = NEW(arena, uint8_t, sample->count + 1);
  if (!keyed_new(arena, sample->count, &order)) return false;
  for (size_t k = 0; k < sample->count; k++)
    order.key[k] = key_of(sample->delta[k]), order.position[k] = (uint32_t)k;
  if (!sort_keyed(arena->error, order, sample->count)) return false;
  join_ties(order.key, sample->count, tolerance);
  for (size_t k = 0; k < sample->count; k++)
    sample->delta[k] = value_of(order.key[k]),
    sample->tied[k] = k && order.key[k] == order.key[k - 1];
  void *arrays[] = {sample->list, sample->weight, sample->counts_for};
  for (size_t a = 0; a < COUNT_OF(arrays); a++) keyed_gather(order, sample->count, arrays[a], 8);
  return true;
}

// Returns the sum of squares of the fit, or 0 without memory.
static double regress(Sample *sample, Ties ties, Arena *arena) {
  const FastMap *map = sample->map;
  if (map->fast.spline) {
    Spline *spline =
        spline_new(arena, map->fast.spline,
                   (SplinePairs){sample->count, sample->delta, sample->counts_for, sample->tied,
                                 MIN(map->outcome.least, sample->delta[0]), sample->distance,
                                 sample->dhat, nothing_to_produce, NULL});
    return spline ? spline_fit(spline) : 0;
  }
  Monotone monotone = {.count = sample->count,
                       .tied = sample->tied,
                       .ties = ties,
                       .value = sample->distance,
                       .weight = sample->counts_for,
                       .fit = sample->dhat,
                       .produce = nothing_to_produce};
  return monotone_init(&monotone, arena) ? monotone_fit(&monotone) : 0;
}

// Returns the share by which fitting them to this very sample has lowered its stress: each step of
// a monotone regression takes about one and a half pairs' worth. A spline has too few to matter.
static double fit_disparities(Sample *sample, Ties ties, Arena *arena) {
  sample->distance = arena_aligned(arena, sample->count);
  if (!(sample->dhat = arena_aligned(arena, sample->count))) return 0;
  parallel_for(chunk_count(sample->count), measure_chunk, sample);
  double squares = regress(sample, ties, arena), norm = 0, steps = 0, top = -1;
  for (size_t k = 0; k < sample->count; k++) {
    norm += sample->counts_for[k] * sample->delta[k] * sample->delta[k];
    if (sample->dhat[k] > top && sample->dhat[k] != sample->distance[k])
      steps++, top = sample->dhat[k];
  }
  scale_by(sample->dhat, sqrt(norm / squares), sample->count);
  return sample->map->fast.spline ? 0 : fmin(0.5, 1.5 * steps / (double)sample->count);
}

static double weight_unit_of(const Picking *picking, double power) {
  double unit = isnan(power) ? picking->weight_unit : pow(picking->unit, power);
  return isnormal(unit) ? unit : 1;
}

// The map is taken at its best scale, unless it is held or classical. Returns its sstress.
static double make_block(Sample *sample, const Settings *settings) {
  const FastProblem *fast = &sample->map->fast;
  Pairs pairs = {fast->nobj, sample->count, sample->list, .delta = as_values(sample->delta),
                 .weight = as_values(sample->counts_for)};
  Scaling best = best_scaling(&pairs, as_values(sample->dhat), pairs.weight, sample->x, fast->ndim);
  double norm = 0,
         length = fast->held || settings->model == MODEL_CLASSICAL ? 1 : best.stress_scale;
  for (size_t k = 0; k < sample->count; k++)
    norm += sample->counts_for[k] * sample->delta[k] * sample->delta[k];
  sample->problem = (Problem){settings,
                              pairs,
                              sample->count,
                              .unit = fast->held ? fast->held->unit : fast->picking.unit,
                              .weight_unit = weight_unit_of(&fast->picking, settings->weight_power),
                              .norm = norm,
                              .sorted = {pairs, .tied = sample->tied},
                              .transformed = fast->transformed,
                              .held = fast->held ? fast->held->held : NULL,
                              .given = sample->given};
  sample->block =
      (Block){&sample->problem, &sample->problem.pairs, as_values(sample->dhat),
              pairs.weight,     .scale = 1 / length,    .norm = norm / (length * length),
              .x = sample->x,   .length = length};
  if (fast->transformed)
    best = best_scaling(&pairs, pairs.delta, pairs.weight, sample->x, fast->ndim);
  return best.sstress;
}

// Sets the report's block, and the result's sstress.
static bool take_sample(Sample *sample, Chances chances, Arena *scratch, Report *report,
                        Result *result) {
  const Settings *settings = report->settings;
  const FastProblem *fast = &sample->map->fast;
  sample->count = MIN(MAX(LEAST_DRAWS, (size_t)DRAWS_PER_OBJECT * (size_t)fast->nobj),
                      fast->transformed ? TRANSFORMED_DRAWS : NUMERICAL_DRAWS);
  sample->list = NEW(scratch, Pair, sample->count);
  double **arrays[] = {&sample->delta, &sample->weight, &sample->counts_for};
  for (size_t k = 0; k < COUNT_OF(arrays); k++) *arrays[k] = arena_aligned(scratch, sample->count);
  if (!sample->counts_for) return false;
  sample->dhat = sample->delta;
  draw_pairs(sample, chances, random_stream((uint64_t)settings->seed, 5));
  if (!pick_pairs(fast->picking.pairs, sample->list, sample->count, sample->delta, sample->weight,
                  scratch->error) ||
      !weigh(sample, chances, settings, scratch->error) ||
      (fast->held && fast->held->curve.count && !follow_curve(sample, scratch)) ||
      (fast->transformed &&
       !sort_sample(sample, tie_tolerance_for(settings, (Ranks){0}, sample->delta, sample->count),
                    scratch)))
    return false;
  double overfit = fast->transformed ? fit_disparities(sample, settings->ties, scratch) : 0;
  if (failed(scratch->error)) return false;
  sample->sampling = (Sampling){sample->map, chances, sample->weight, .overfit = overfit};
  result->sstress = make_block(sample, settings);
  report->problem = &sample->problem, report->sampling = &sample->sampling;
  report->blocks = &sample->block, report->count = 1;
  return isnormal(sample->block.norm) ||
         fail(scratch->error,
              "stress is no longer a finite number; check the range of the data and its weights");
}

// What turns the picking's units into the result's.
static double unit_of(const Sample *sample, int64_t ndat) {
  double squares = 0, pairs = 0;
  if (sample->problem.settings->scale == SCALE_DATA) return sample->problem.unit;
  for (size_t k = 0; k < sample->count; k++) {
    double u = stands_for(sample->sampling.chances, sample->list[k]);
    squares += u * sample->weight[k] * sample->dhat[k] * sample->dhat[k], pairs += u;
  }
  return 1 / sqrt(squares / pairs * (double)ndat * sample->problem.weight_unit);
}

// That of a ratio of two sums, and half of the correction for overfitting.
static double standard_error(const Sample *sample, const Result *result) {
  double overfit = sample->sampling.overfit, stress = result->stress * (1 - overfit), spread = 0;
  for (size_t k = 0; k < sample->count; k++) {
    Pair pair = sample->list[k];
    double square =
        squared_distance(sample->x, (int)result->nobj, (int)result->ndim, pair.i, pair.j);
    double t = sample->dhat[k], misfit = t - sample->block.length * sqrt(square);
    double excess = sample->counts_for[k] * (misfit * misfit - stress * t * t);
    spread += excess * excess;
  }
  return fmax(0x1p-60, hypot(sqrt(spread) / sample->problem.norm, overfit / 2 * result->stress));
}

// An object has too few pairs in the sample, so its share of stress comes from its placing.
static bool fill(Sample *sample, Report *report, Result *result) {
  const float *misfit = sample->map->outcome.misfit;
  size_t nobj = (size_t)result->nobj, ndim = (size_t)result->ndim;
  double total = 0;
  sample->block.unit = unit_of(sample, result->ndat) * sample->block.length;
  result->conf = result->init = NEW(report->arena, double, nobj *ndim);
  if (!(result->spp = NEW(report->arena, double, nobj))) return false;
  transpose(result->conf, sample->x, ndim, nobj);
  scale_by(result->conf, sample->block.unit, nobj * ndim);
  const HeldMap *held = sample->map->fast.held;
  if (held) report->held_curve = held->curve;
  for (size_t i = 0; held && i < nobj; i++)
    for (size_t dim = 0; dim < ndim; dim++) {
      double *at = &result->conf[i * ndim + dim];
      *at = held->held[i] ? held->given[dim * nobj + i] : *at + held->origin[dim];
    }
  for (size_t i = 0; i < nobj; i++) total += misfit[i];
  for (size_t i = 0; total > 0 && i < nobj; i++) result->spp[i] = 100 * misfit[i] / total;
  if (report->settings->pairs == CHOICE_YES)
    warnings_add(report->arena, &result->warnings, "pairs_sampled",
                 "--fast does not visit all pairs of so many objects, so only a sample is listed");
  if (!report_fit(report, result)) return false;
  result->stress_error = standard_error(sample, result);
  return true;
}

bool sampled_result(Arena *arena, const Settings *settings, const Data *data, const FastMap *map,
                    bool lists, Result *result) {
  Arena scratch = {.error = arena->error};
  int nobj = map->fast.nobj, ndim = map->fast.ndim;
  double *x = NEW(&scratch, double, (size_t)nobj *(size_t)ndim);
  Sample sample = {.map = map, .x = x};
  Report report = {arena, settings, .lists = lists, .stop = STOP_CONVERGED, .spanned = ndim};
  if (x) copy_doubles(x, map->x, (size_t)nobj * (size_t)ndim);
  if (x &&
      (map->fast.power >= 0 || join_duplicates(&map->fast, map->outcome.pilot, x, scratch.error)) &&
      (map->fast.held || principal_axes(scratch.error, x, nobj, ndim, NULL)) &&
      take_sample(&sample, chances_of(&map->fast, map->outcome.pilot.mean_delta), &scratch, &report,
                  result)) {
    if (!measure_behind(&data->pairs) && !map->fast.held) sample.sampling.largest = data->largest;
    fill(&sample, &report, result);
  }
  arena_free(&scratch);
  return !failed(scratch.error);
}

// With even chances the pairs do not depend on the map's own pilot sample.
bool sampled_stress(const Settings *settings, const FastMap *map, double *stress, Error *error) {
  Arena scratch = {.error = error};
  Sample sample = {.map = map, .x = map->x};
  Chances even = chances_of(&map->fast, map->outcome.pilot.mean_delta);
  even.even = 1.0 / map->fast.nobj, even.per_mean_delta = 0;
  Report report = {&scratch, .settings = settings};
  Result result = {.ndim = map->fast.ndim}; // without objects it gets no shares of stress
  if (take_sample(&sample, even, &scratch, &report, &result)) score(&report, &result);
  *stress = result.stress;
  arena_free(&scratch);
  return !failed(error);
}
