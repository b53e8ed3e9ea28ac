// Stress from fresh pairs. Each end is drawn with the survey's chances, which favour far objects,
// and a pair counts by 1 / the product of its chances.
#include <math.h>

#include "analysis/sampled.h"
#include "base/linalg.h"
#include "fast/duplicates.h"
#include "pairs/source.h"
#include "pairs/ties.h"
#include "parallel/parallel.h"
#include "parallel/sort.h"
#include "report/diagnose.h"
#include "report/isolated.h"

enum {
  NUMERICAL_DRAWS = 1 << 20,
  ORDINAL_DRAWS = 1 << 18,
  LEAST_DRAWS = 1 << 17,
  DRAWS_PER_OBJECT = 16
};
#define COLLAPSED 0.25 // a distance over its dissimilarity
#define COLLAPSED_STRESS 0.01

// Lengths are in the picking's units.
typedef struct {
  const FastMap *map;
  const double *x;
  size_t count;
  Pair *list;
  double *delta, *weight; // the data's own
  double *counts_for, *distance, *dhat;
  uint8_t *tied;
  double scale; // of the distances, at their best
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
  draw_ends(chances, nobj, &random, count, (int32_t *)list);
  draw_ends(chances, nobj, &random, count, (int32_t *)list + 1);
  sample->count = 0;
  for (size_t k = 0; k < count; k++) {
    Pair *other = list + k + random_below(&random, count - k), drawn = {list[k].i, other->j};
    other->j = list[k].j;
    if (drawn.i != drawn.j) list[sample->count++] = pair_of(drawn.i, drawn.j);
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

// Drops the missing pairs.
static bool weigh(Sample *sample, Chances chances, const Settings *settings, Error *error) {
  const FastProblem *fast = &sample->map->fast;
  size_t kept = 0;
  for (size_t k = 0; k < sample->count; k++) {
    Pair pair = sample->list[k];
    double delta = sample->delta[k] / fast->picking.unit;
    double w = fast->picking.weight_unit ? sample->weight[k] / fast->picking.weight_unit : 1;
    if (!isnan(settings->weight_power)) w = pow(delta, settings->weight_power);
    if (isnan(delta) || w == 0) continue;
    sample->list[kept] = pair, sample->delta[kept] = delta, sample->weight[kept] = w;
    w /= loss_divisor(loss_function(settings->loss)->power, delta);
    if (!(w < INFINITY)) return refuse_weight(fast, pair, error);
    sample->counts_for[kept++] =
        w * chances.even / chance_at(chances, pair.i) * chances.even / chance_at(chances, pair.j);
  }
  sample->count = kept;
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
  for (size_t a = 0; a < COUNT_OF(arrays); a++) {
    for (size_t k = 0; k < sample->count; k++)
      memcpy(&order.key[k], (char *)arrays[a] + 8 * (size_t)order.position[k], 8);
    memcpy(arrays[a], order.key, 8 * sample->count);
  }
  return true;
}

// Returns the share by which fitting them to this very sample has lowered its stress: each step of
// a monotone regression takes about one and a half pairs' worth.
static double fit_disparities(Sample *sample, Ties ties, Arena *arena) {
  Monotone monotone = {.count = sample->count,
                       .tied = sample->tied,
                       .ties = ties,
                       .value = sample->distance,
                       .weight = sample->counts_for,
                       .produce = nothing_to_produce};
  monotone.fit = sample->dhat = arena_aligned(arena, sample->count);
  if (!monotone.fit || !monotone_init(&monotone, arena)) return 0;
  double squares = monotone_fit(&monotone), norm = 0, steps = 0, top = -1;
  for (size_t k = 0; k < sample->count; k++) {
    norm += sample->counts_for[k] * sample->delta[k] * sample->delta[k];
    if (sample->dhat[k] > top && sample->dhat[k] != sample->distance[k])
      steps++, top = sample->dhat[k];
  }
  scale_by(sample->dhat, sqrt(norm / squares), sample->count);
  return fmin(0.5, 1.5 * steps / (double)sample->count);
}

static void score(Sample *sample, double overfit, Result *result) {
  double cross = 0, squares = 0, norm = 0, misfit = 0, spread = 0, fourth[3] = {0, 0, 0};
  for (size_t k = 0; k < sample->count; k++) {
    double u = sample->counts_for[k], t = sample->dhat[k], d = sample->distance[k],
           dd = sample->delta[k] * sample->delta[k];
    cross += u * t * d, squares += u * d * d, norm += u * t * t;
    fourth[0] += u * dd * d * d, fourth[1] += u * d * d * d * d, fourth[2] += u * dd * dd;
  }
  sample->scale = cross / squares;
  scale_by(sample->distance, sample->scale, sample->count);
  for (int round = 0; round < 2; round++)
    for (size_t k = 0; k < sample->count; k++) {
      double u = sample->counts_for[k], t = sample->dhat[k],
             e = u * (t - sample->distance[k]) * (t - sample->distance[k]);
      if (round) e -= misfit / norm * u * t * t, spread += e * e;
      else misfit += e;
    }
  result->stress = misfit / norm / (1 - overfit);
  result->stress1 = sqrt(result->stress);
  result->stress_error = fmax(0x1p-60, hypot(sqrt(spread) / norm, overfit / 2 * result->stress));
  result->sstress = fmax(0, 1 - fourth[0] * fourth[0] / fourth[1] / fourth[2]);
}

static void trace(const Sample *sample, double unit, Result *result) {
  for (size_t first = 0, end; first < sample->count; first = end) {
    end = tie_end(sample->tied, curve_group_last(first, sample->count), sample->count);
    Total total = kernel->total(sample->dhat + first, sample->counts_for + first, end - first);
    result->curve_delta[result->ncurve] =
        sample->map->fast.picking.unit * sample->delta[(first + end) / 2];
    result->curve_dhat[result->ncurve++] = unit * total.sum / total.weight;
  }
}

static bool warn_of_collapse(const Analysis *analysis, const Sample *sample, Result *result) {
  const float *mean_delta = sample->map->outcome.pilot.mean_delta;
  size_t collapsed = 0, farthest = 0;
  double typical = sample->delta[sample->count / 2];
  for (size_t k = 0; k < sample->count; k++)
    collapsed += sample->distance[k] < COLLAPSED * MIN(typical, sample->delta[k]);
  if (result->stress > COLLAPSED_STRESS || 4 * collapsed < sample->count) return true;
  for (size_t i = 0; i < (size_t)result->nobj; i++)
    if (mean_delta[i] > mean_delta[farthest]) farthest = i;
  return warnings_add(
      analysis->arena, &result->warnings, "collapse",
      "the ordinal fit collapsed into clusters: %.0f%% of the pairs are near one point, so its low "
      "stress is empty; fit numerically, or map each cluster alone. The farthest object is %s",
      100 * (double)collapsed / (double)sample->count,
      excerpt(result->labels.items[farthest]).text);
}

static void check_balance(const Analysis *analysis, const Sample *sample, Chances chances,
                          Result *result) {
  double norm = 0, pairs = 0, unseen = 0, most = 0;
  size_t largest = 0;
  for (int round = 0; round < 2; round++)
    for (size_t k = 0; k < sample->count; k++) {
      double u = chances.even / chance_at(chances, sample->list[k].i) * chances.even /
                 chance_at(chances, sample->list[k].j);
      double share = sample->counts_for[k] / u * sample->delta[k] * sample->delta[k];
      if (share > most) most = share, largest = k;
      if (round) unseen += share > 0 && share < UNSEEN_SHARE * norm / pairs ? u : 0;
      else if (share > 0) norm += u * share, pairs += u;
    }
  if (4 * unseen >= 3 * pairs)
    warn_of_imbalance(analysis->arena, result, sample->list[largest],
                      sample->map->fast.picking.unit * sample->delta[largest], true);
}

// Thinning by the chances leaves a sample in which all pairs are equally likely.
static bool list_some(const Analysis *analysis, const Sample *sample, Chances chances, double unit,
                      Result *result) {
  const Picking *picking = &sample->map->fast.picking;
  double power = analysis->settings->weight_power;
  double weight_unit = !isnan(power)          ? pow(picking->unit, power)
                       : picking->weight_unit ? picking->weight_unit
                                              : 1;
  double share = fmin(1, 4.0 * LISTED_SAMPLE / (double)sample->count);
  Random random = random_stream(0, 6);
  Listing listing = {.arena = analysis->arena};
  for (size_t k = 0; k < sample->count; k++) {
    Pair pair = sample->list[k];
    double kept = share * chances.even / chance_at(chances, pair.i) * chances.even /
                  chance_at(chances, pair.j);
    if (fabs(random_signed(&random)) < kept &&
        !listing_add(&listing,
                     (Listed){pair, picking->unit * sample->delta[k], unit * sample->dhat[k],
                              unit * sample->distance[k],
                              (isnormal(weight_unit) ? weight_unit : 1) * sample->weight[k]}))
      return false;
  }
  return listing_finish(&listing, result);
}

// What turns the picking's units into the result's.
static double unit_of(const Analysis *analysis, const Sample *sample, Chances chances) {
  const Picking *picking = &sample->map->fast.picking;
  double squares = 0, pairs = 0, power = analysis->settings->weight_power;
  if (analysis->settings->scale == SCALE_DATA) return picking->unit;
  for (size_t k = 0; k < sample->count; k++) {
    double u = 1 / chance_at(chances, sample->list[k].i) / chance_at(chances, sample->list[k].j);
    squares += u * sample->weight[k] * sample->dhat[k] * sample->dhat[k], pairs += u;
  }
  double weight_unit = !isnan(power)          ? pow(picking->unit, power)
                       : picking->weight_unit ? picking->weight_unit
                                              : 1;
  return 1 / sqrt(squares / pairs * (double)analysis->data->ndat * weight_unit);
}

static bool take_sample(const Analysis *analysis, Sample *sample, Chances chances, Arena *scratch,
                        Result *result) {
  const Settings *settings = analysis->settings;
  const FastProblem *fast = &sample->map->fast;
  sample->count = MIN(MAX(LEAST_DRAWS, (size_t)DRAWS_PER_OBJECT * (size_t)fast->nobj),
                      settings->ordinal ? ORDINAL_DRAWS : NUMERICAL_DRAWS);
  sample->list = NEW(scratch, Pair, sample->count);
  double **arrays[] = {&sample->delta, &sample->weight, &sample->counts_for, &sample->distance};
  for (size_t k = 0; k < COUNT_OF(arrays); k++) *arrays[k] = arena_aligned(scratch, sample->count);
  if (!sample->distance) return false;
  sample->dhat = sample->delta;
  draw_pairs(sample, chances, random_stream((uint64_t)settings->seed, 5));
  if (!pick_pairs(fast->picking.pairs, sample->list, sample->count, sample->delta, sample->weight,
                  scratch->error) ||
      !weigh(sample, chances, settings, scratch->error) ||
      (settings->ordinal &&
       !sort_sample(sample, tie_tolerance_for(settings, (Ranks){0}, sample->delta, sample->count),
                    scratch)))
    return false;
  parallel_for(chunk_count(sample->count), measure_chunk, sample);
  double overfit = settings->ordinal ? fit_disparities(sample, settings->ties, scratch) : 0;
  if (!failed(scratch->error)) score(sample, overfit, result);
  return !failed(scratch->error) &&
         (isfinite(result->stress) ||
          fail(scratch->error,
               "stress is no longer a finite number; check the range of the data and its weights"));
}

static bool fill(const Analysis *analysis, Sample *sample, Detail detail, Arena *scratch,
                 Result *result) {
  const Settings *settings = analysis->settings;
  const FastOutcome *outcome = &sample->map->outcome;
  size_t nobj = (size_t)result->nobj, ndim = (size_t)result->ndim;
  Chances chances = chances_of(outcome->pilot.mean_delta, (int)nobj);
  if (!take_sample(analysis, sample, chances, scratch, result)) return false;
  double unit = unit_of(analysis, sample, chances), total = 0;
  result->conf = result->init = NEW(analysis->arena, double, nobj *ndim);
  result->spp = NEW(analysis->arena, double, nobj);
  if (settings->ordinal || settings->scale == SCALE_UNIT) curve_new(analysis->arena, result);
  if (failed(scratch->error)) return false;
  transpose(result->conf, sample->x, ndim, nobj);
  scale_by(result->conf, unit * sample->scale, nobj * ndim);
  for (size_t i = 0; i < nobj; i++) total += outcome->misfit[i];
  for (size_t i = 0; total > 0 && i < nobj; i++) result->spp[i] = 100 * outcome->misfit[i] / total;
  if (settings->ordinal) trace(sample, unit, result);
  else if (result->curve_dhat)
    result->ncurve = 1, *result->curve_delta = sample->map->fast.picking.unit,
    *result->curve_dhat = unit;
  if (settings->pairs == CHOICE_YES)
    warnings_add(analysis->arena, &result->warnings, "pairs_sampled",
                 "--fast does not visit all pairs of so many objects, so only a sample is listed");
  if (!settings->ordinal) check_balance(analysis, sample, chances, result);
  else if (settings->ties == TIES_PRIMARY &&
           !check_isolated(analysis->arena, sample->map,
                           (SortedSample){sample->list, sample->delta, sample->count}, result))
    return false;
  return (!detail.most_pairs || list_some(analysis, sample, chances, unit, result)) &&
         (!settings->ordinal || warn_of_collapse(analysis, sample, result));
}

bool sampled_result(const Analysis *analysis, const FastMap *map, Detail detail, Result *result) {
  Arena scratch = {.error = analysis->arena->error};
  size_t size = (size_t)result->nobj * (size_t)result->ndim;
  double *x = NEW(&scratch, double, size);
  Sample sample = {.map = map, .x = x};
  if (x) copy_doubles(x, map->x, size);
  if (x &&
      (map->fast.power >= 0 || join_duplicates(&map->fast, map->outcome.pilot, x, scratch.error)) &&
      principal_axes(scratch.error, x, (int)result->nobj, (int)result->ndim, NULL))
    fill(analysis, &sample, detail, &scratch, result);
  arena_free(&scratch);
  return !failed(scratch.error);
}

// With even chances the pairs do not depend on the map's own survey.
bool sampled_stress_for_comparison(const Analysis *analysis, const FastMap *map, double *stress) {
  Arena scratch = {.error = analysis->arena->error};
  Sample sample = {.map = map, .x = map->x};
  Chances even = {map->outcome.pilot.mean_delta, 1.0 / map->fast.nobj, 0};
  Result result = {0};
  take_sample(analysis, &sample, even, &scratch, &result);
  *stress = result.stress;
  arena_free(&scratch);
  return !failed(scratch.error);
}
