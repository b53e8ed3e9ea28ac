#include "fit/problem.h"

#include <float.h>
#include <math.h>

#include "core/linalg.h"
#include "core/ties.h"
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

// Straight lines between the points; beyond them, in proportion.
static double on_curve(Curve curve, double delta) {
  size_t low = 0, high = curve.count - 1;
  if (delta <= curve.delta[low] || delta >= curve.delta[high]) {
    size_t end = delta <= curve.delta[low] ? low : high;
    return curve.dhat[end] * (curve.delta[end] > 0 ? delta / curve.delta[end] : 1);
  }
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    *(curve.delta[middle] <= delta ? &low : &high) = middle;
  }
  double share = (delta - curve.delta[low]) / (curve.delta[high] - curve.delta[low]);
  return curve.dhat[low] + share * (curve.dhat[high] - curve.dhat[low]);
}

static bool follow_curve(Problem *problem, Arena *arena, Curve curve) {
  Pairs *pairs = &problem->pairs;
  double largest = 0;
  problem->given = pairs->delta;
  pairs->delta = NEW(arena, double, pairs->count);
  if (!pairs->delta) return false;
  for (size_t k = 0; k < pairs->count; k++) {
    pairs->delta[k] = isnan(problem->given[k]) ? NAN : fmax(0, on_curve(curve, problem->given[k]));
    largest = fmax(largest, pairs->delta[k]);
  }
  problem->unit = unit_for(largest);
  return (largest > 0 && largest < INFINITY) ||
         fail(arena->error,
              "the transformation in the --fix result is damaged; run that analysis again");
}

double problem_weight(const Problem *problem, size_t position) {
  if (problem->unit_weights) return 1;
  return problem->pairs.weight[position] *
         loss_divisor(problem->settings->loss, problem->pairs.delta[position]);
}

// With fixed disparities, Sammon's and the elastic loss are stress with other weights.
static bool weigh_by_loss(Problem *problem, Arena *arena, const Data *data) {
  Pairs *pairs = &problem->pairs;
  Loss loss = problem->settings->loss;
  problem->norm = 0;
  for (size_t k = 0; k < pairs->count; k++) {
    if (pairs->weight[k] == 0) continue;
    pairs->weight[k] /= loss_divisor(loss, pairs->delta[k]);
    problem->norm += pairs->weight[k] * pairs->delta[k] * pairs->delta[k];
    if (pairs->weight[k] < INFINITY) continue;
    Pair pair = pair_at(pairs, k);
    return fail(arena->error,
                "the dissimilarity of %s and %s is zero, and --loss %s divides by it; merge the "
                "two objects, or give --missing 0",
                data->labels.items[pair.j], data->labels.items[pair.i],
                choice_name("loss", (int)loss).text);
  }
  return true;
}

double tie_tolerance_for(const Settings *settings, const double *delta, size_t count) {
  if (!isnan(settings->tie_tolerance)) return settings->tie_tolerance;
  return are_single_precision(delta, count) ? SINGLE_ROUNDING : DOUBLE_ROUNDING;
}

bool problem_init(Problem *problem, Arena *arena, Data *data, const Settings *settings,
                  Fixed fixed) {
  *problem = (Problem){.settings = settings,
                       .labels = &data->labels,
                       .unit_weights = true,
                       .weight_unit = 1,
                       .held = fixed.held,
                       .transformed = settings->transform != TRANSFORM_RATIO && !fixed.held};
  if (data->ndat && data->largest == 0)
    return fail(arena->error, "every dissimilarity is zero, so there is nothing to map");
  problem->unit = unit_for(data->largest);
  if (!isnan(settings->weight_power) && !weigh_by_power(problem, arena, data)) return false;
  if (!data_check_connected(data, fixed.held, arena->error)) return false;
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
  if (!pairs->weight && (problem->ndat < pairs->count || settings->loss || fixed.held))
    pairs->weight = NEW(arena, double, pairs->count);
  if (failed(arena->error) || (fixed.curve.count && !follow_curve(problem, arena, fixed.curve)))
    return false;
  double tolerance =
      problem->transformed ? tie_tolerance_for(settings, pairs->delta, pairs->count) : 0;
  problem->norm = problem->squares = walk_pairs(pairs, NULL, 0, rescale, problem).of[0];
  if (problem->transformed && !ranking_init(&problem->ranking, arena, pairs, problem->ndat,
                                            !problem->unit_weights, !settings->ordinal, tolerance))
    return false;
  return !settings->loss || weigh_by_loss(problem, arena, data);
}
