#include "fit/problem.h"

#include <float.h>
#include <math.h>

#include "core/linalg.h"
#include "fit/walk.h"

// The power of two at or below `largest`, kept where its reciprocal is finite too.
static double unit_for(double largest) { return ldexp(1, MAX(ilogb(largest), DBL_MIN_EXP)); }

static double raise_to(double delta, double power) {
  if (power == -1) return 1 / delta;
  if (power == -2) return 1 / (delta * delta);
  if (power == 1) return delta;
  return power == 2 ? delta * delta : pow(delta, power);
}

static Sums fill_powers(void *context, const Batch *batch) {
  const Problem *problem = context;
  const double *delta = problem->pairs.delta + batch->first;
  double *weight = problem->pairs.weight + batch->first, factor = 1 / problem->unit, unusable = 0;
  for (int k = 0; k < batch->count; k++) {
    weight[k] = isnan(delta[k]) ? 0 : raise_to(delta[k] * factor, problem->settings->weight_power);
    unusable += !isnan(delta[k]) && (weight[k] == 0 || weight[k] == INFINITY);
  }
  return (Sums){{unusable}};
}

static bool weigh_by_power(Problem *problem, Arena *arena, Data *data) {
  double power = problem->settings->weight_power;
  if (!data->pairs.weight) data->pairs.weight = NEW(arena, double, data->pairs.count);
  if (!data->pairs.weight) return false;
  problem->pairs = data->pairs;
  if (isnormal(pow(problem->unit, power))) problem->weight_unit = pow(problem->unit, power);
  if (walk_pairs(&data->pairs, NULL, 0, fill_powers, problem).of[0] == 0) return true;
  for (size_t k = 0; k < data->pairs.count; k++) {
    if (data->pairs.weight[k] < INFINITY) continue;
    Pair pair = pair_at(&data->pairs, k);
    return fail(arena->error,
                "the dissimilarity of %s and %s is %g, so --weight-power %g gives it "
                "an infinite weight; merge the two objects, or mark the pair as missing",
                data->labels.items[pair.j], data->labels.items[pair.i], data->pairs.delta[k],
                power);
  }
  return data_settle(arena, data); // pairs of weight 0 are missing
}

// Equal weights are dropped, so that they take the unweighted path and give its bits.
static double normalise_weights(Problem *problem, Arena *arena) {
  Pairs *pairs = &problem->pairs;
  double least = INFINITY, most = 0;
  for (size_t k = 0; k < pairs->count; k++) {
    if (isnan(pairs->delta[k])) continue;
    if (pairs->weight[k] < least) least = pairs->weight[k];
    if (pairs->weight[k] > most) most = pairs->weight[k];
  }
  problem->unit_weights = least == most;
  if (problem->unit_weights) {
    arena_release(arena, pairs->weight);
    pairs->weight = NULL;
    return most;
  }
  scale_by(pairs->weight, 1 / unit_for(most), pairs->count);
  return unit_for(most);
}

static Sums rescale(void *context, const Batch *batch) {
  const Problem *problem = context;
  double *delta = problem->pairs.delta + batch->first;
  size_t count = (size_t)batch->count;
  scale_by(delta, 1 / problem->unit, count);
  if (!problem->pairs.weight) return (Sums){{dot(delta, delta, count)}};
  double *weight = problem->pairs.weight + batch->first, norm = 0;
  for (size_t k = 0; k < count; k++) {
    if (isnan(delta[k])) delta[k] = weight[k] = 0;
    else if (problem->unit_weights) weight[k] = 1;
    norm += weight[k] * delta[k] * delta[k];
  }
  return (Sums){{norm}};
}

bool problem_init(Problem *problem, Arena *arena, Data *data, const Settings *settings) {
  *problem = (Problem){.settings = settings, .unit_weights = true, .weight_unit = 1};
  if (data->ndat && data->largest == 0)
    return fail(arena->error, "every dissimilarity is zero, so there is nothing to map");
  problem->unit = unit_for(data->largest);
  if (!isnan(settings->weight_power) && !weigh_by_power(problem, arena, data)) return false;
  if (!data_check_connected(data, arena->error)) return false;
  Pairs *pairs = &problem->pairs;
  *pairs = data->pairs;
  problem->ndat = data->ndat;
  data->pairs.delta = data->pairs.weight = NULL;
  if (pairs->weight && settings->weighted)
    problem->weight_unit *= normalise_weights(problem, arena);
  else {
    arena_release(arena, pairs->weight);
    pairs->weight = NULL;
  }
  if (!pairs->weight && problem->ndat < pairs->count)
    pairs->weight = NEW(arena, double, pairs->count);
  if (failed(arena->error)) return false;
  problem->norm = walk_pairs(pairs, NULL, 0, rescale, problem).of[0];
  return settings->transform == TRANSFORM_RATIO ||
         ranking_init(&problem->ranking, arena, pairs, problem->ndat, !problem->unit_weights);
}
