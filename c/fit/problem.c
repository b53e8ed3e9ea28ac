#include "fit/problem.h"

#include <float.h>
#include <math.h>

#include "base/linalg.h"
#include "data/curve.h"
#include "fit/walk.h"
#include "pairs/ties.h"

// The power of two at or below `largest`, kept where its reciprocal is finite too.
static double unit_for(double largest) { return ldexp(1, MAX(ilogb(largest), DBL_MIN_EXP)); }

static double raise_to(double delta, double power) {
  if (power == -1) return 1 / delta;
  if (power == -2) return 1 / (delta * delta);
  if (power == 1) return delta;
  return power == 2 ? delta * delta : pow(delta, power);
}

static void set_powers(const Change *change, Stretch stretch) {
  double power = ((const Settings *)change->context)->weight_power, factor = change->number;
  for (size_t k = 0; k < stretch.count; k++)
    stretch.weight[k] = isnan(stretch.delta[k]) ? 0 : raise_to(stretch.delta[k] * factor, power);
}

static Sums count_unusable(void *context, const Batch *batch) {
  const double *delta = batch->view.delta, *weight = batch->view.weight;
  Sums unusable = {0};
  (void)context;
  for (size_t k = batch->first; k < batch->first + (size_t)batch->count; k++) {
    unusable.of[0] += !isnan(delta[k]) && weight[k] == 0;
    unusable.of[1] += weight[k] == INFINITY;
  }
  return unusable;
}

size_t heaviest_pair(const Pairs *pairs, bool by_square) {
  size_t heaviest = 0;
  double most = 0;
  for (PairView view = view_on(pairs); (by_square || pairs->weight) && view_next(&view);)
    for (size_t k = view.first; k < view.end; k++) {
      double weight = weight_at(view.weight, k);
      if (by_square) weight = weight * view.delta[k] * view.delta[k];
      if (weight > most) most = weight, heaviest = k;
    }
  bool has_most = most == ranks_extreme(pairs->ranks, COMBINE_MOST, most);
  return ranks_combined(pairs->ranks, COMBINE_LEAST, has_most ? heaviest : pairs->count);
}

static bool weigh_by_power(Problem *problem, Arena *arena, Data *data) {
  double power = problem->settings->weight_power;
  Pairs *pairs = &data->pairs;
  if (!pairs_add_weights(arena, pairs)) return false;
  if (isnormal(pow(problem->unit, power))) problem->weight_unit = pow(problem->unit, power);
  pairs_change(pairs, (Change){set_powers, 1 / problem->unit, .context = problem->settings});
  Sums unusable = walk_pairs(pairs, NULL, 0, count_unusable, NULL);
  if (unusable.of[1] == 0) // pairs of weight 0 are missing
    return unusable.of[0] == 0 || data_validate(arena, data);
  size_t at = heaviest_pair(pairs, false);
  Pair pair = pair_at(pairs, at);
  return fail(arena->error,
              "the dissimilarity of %s and %s is %g, so --weight-power %g gives it "
              "an infinite weight; merge the two objects, or mark the pair as missing",
              data->labels.items[pair.j], data->labels.items[pair.i], pair_value(pairs, at).delta,
              power);
}

static void scale_weights(const Change *change, Stretch stretch) {
  scale_by(stretch.weight, change->number, stretch.count);
}

// Equal weights are dropped, so that they take the unweighted path and give its bits.
static double normalise_weights(Problem *problem, Arena *arena) {
  Pairs *pairs = &problem->pairs;
  double least = INFINITY, most = 0;
  for (PairView view = view_on(pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++) {
      if (isnan(view.delta[k])) continue;
      if (view.weight[k] < least) least = view.weight[k];
      if (view.weight[k] > most) most = view.weight[k];
    }
  least = ranks_extreme(pairs->ranks, COMBINE_LEAST, least);
  most = ranks_extreme(pairs->ranks, COMBINE_MOST, most);
  problem->unit_weights = least == most;
  if (problem->unit_weights) {
    pairs_drop_weights(arena, pairs);
    return most;
  }
  pairs_change(pairs, (Change){scale_weights, .number = 1 / unit_for(most)});
  return unit_for(most);
}

static void rescale(const Change *change, Stretch stretch) {
  const Problem *problem = change->context;
  scale_by(stretch.delta, 1 / problem->unit, stretch.count);
  for (size_t k = 0; stretch.weight && k < stretch.count; k++) {
    if (isnan(stretch.delta[k])) stretch.delta[k] = stretch.weight[k] = 0;
    else if (problem->unit_weights) stretch.weight[k] = 1;
  }
}

static Sums add_squares(void *context, const Batch *batch) {
  const double *delta = batch->view.delta + batch->first, *weight = batch->view.weight;
  size_t count = (size_t)batch->count;
  (void)context;
  if (!weight) return (Sums){{dot(delta, delta, count)}};
  double norm = 0;
  for (size_t k = 0; k < count; k++) norm += weight[batch->first + k] * delta[k] * delta[k];
  return (Sums){{norm}};
}

static bool follow_curve(Problem *problem, Arena *arena, Curve curve) {
  Pairs *pairs = &problem->pairs;
  double largest = 0;
  problem->given = stored_delta(pairs);
  pairs->delta = new_values(arena, pairs->count);
  if (!pairs->delta) return false;
  for (size_t k = 0; k < pairs->count; k++) {
    stored_delta(pairs)[k] =
        isnan(problem->given[k]) ? NAN : fmax(0, on_curve(curve, problem->given[k]));
    largest = fmax(largest, stored_delta(pairs)[k]);
  }
  problem->unit = unit_for(largest);
  return (largest > 0 && largest < INFINITY) ||
         fail(arena->error,
              "the transformation in the --fix result is damaged; run that analysis again");
}

double problem_weight(const Problem *problem, size_t position) {
  if (problem->unit_weights) return 1;
  PairValue value = pair_value(&problem->pairs, position);
  return value.weight * loss_divisor(loss_function(problem->settings->loss)->power, value.delta);
}

static void divide_weights(const Change *change, Stretch stretch) {
  int power = loss_function(((const Settings *)change->context)->loss)->power;
  for (size_t k = 0; k < stretch.count; k++)
    if (stretch.weight[k] != 0) stretch.weight[k] /= loss_divisor(power, stretch.delta[k]);
}

// With fixed disparities, Sammon's and the elastic loss are stress with other weights.
static bool weigh_by_loss(Problem *problem, Arena *arena, const Data *data) {
  Pairs *pairs = &problem->pairs;
  Loss loss = problem->settings->loss;
  pairs_change(pairs, (Change){divide_weights, .context = problem->settings});
  problem->norm = walk_pairs(pairs, NULL, 0, add_squares, NULL).of[0];
  if (isfinite(problem->norm)) return true;
  Pair pair = pair_at(pairs, heaviest_pair(pairs, false));
  return fail(arena->error,
              "the dissimilarity of %s and %s is zero, and --loss %s divides by it; merge the "
              "two objects, or give --missing 0",
              data->labels.items[pair.j], data->labels.items[pair.i],
              choice_name("loss", (int)loss).text);
}

double tie_tolerance_for(const Settings *settings, Ranks ranks, const double *delta, size_t count) {
  if (!isnan(settings->tie_tolerance)) return settings->tie_tolerance;
  return are_single_precision(ranks, delta, count) ? SINGLE_ROUNDING : DOUBLE_ROUNDING;
}

static bool make_problem(Problem *problem, Arena *arena, Data *data, const Settings *settings,
                         Fixed fixed, bool whole) {
  *problem = (Problem){.settings = settings,
                       .labels = &data->labels,
                       .unit_weights = true,
                       .weight_unit = 1,
                       .held = fixed.held,
                       .transformed = settings->transform != TRANSFORM_RATIO && !fixed.held};
  if (data_largest(data) == 0 && data->ndat)
    return fail(arena->error, "every dissimilarity is zero, so there is nothing to map");
  problem->unit = unit_for(data->largest);
  if (!isnan(settings->weight_power) && !weigh_by_power(problem, arena, data)) return false;
  if (whole && !data_check_connected(data, fixed.held, arena->error)) return false;
  Pairs *pairs = &problem->pairs;
  *pairs = data->pairs;
  problem->ndat = data->ndat;
  data->pairs.delta = data->pairs.weight = NULL;
  if (pairs->weight && settings->weighted)
    problem->weight_unit *= normalise_weights(problem, arena);
  else pairs_drop_weights(arena, pairs);
  if (problem->ndat < pairs->count || loss_divides(settings) || fixed.held)
    pairs_add_weights(arena, pairs);
  if (failed(arena->error) || (fixed.curve.count && !follow_curve(problem, arena, fixed.curve)))
    return false;
  Span own = own_partition(pairs);
  double tolerance = problem->transformed
                         ? tie_tolerance_for(settings, pairs->ranks, own_delta(pairs) + own.first,
                                             span_length(own))
                         : 0;
  pairs_change(pairs, (Change){rescale, .context = problem});
  problem->norm = problem->squares = walk_pairs(pairs, NULL, 0, add_squares, NULL).of[0];
  if (problem->transformed &&
      !sorted_pairs_init(&problem->sorted, arena, pairs, problem->ndat, !problem->unit_weights,
                         !settings->ordinal, tolerance))
    return false;
  return !loss_divides(settings) || weigh_by_loss(problem, arena, data);
}

bool problem_init(Problem *problem, Arena *arena, Data *data, const Settings *settings,
                  Fixed fixed) {
  return make_problem(problem, arena, data, settings, fixed, true);
}

bool problem_init_part(Problem *problem, Arena *arena, Data *data, const Settings *settings) {
  return make_problem(problem, arena, data, settings, (Fixed){0}, false);
}

bool problem_has_all_pairs(const Problem *problem, const char *option, Error *error) {
  return problem_is_complete(problem) ||
         fail(error,
              "%s does not work with missing pairs, and the data lack %zu; give them, or leave "
              "that option out",
              option, triangle_size(problem->pairs.nobj) - problem->ndat);
}

int free_objects(const Problem *problem) {
  int count = problem->pairs.nobj;
  for (int k = 0; problem->held && k < problem->pairs.nobj; k++) count -= problem->held[k];
  return count;
}

double problem_mass(const Problem *problem) {
  const Pairs *pairs = &problem->pairs;
  return pairs->weight ? total_of(pairs, pairs->weight) : (double)pairs->count;
}
