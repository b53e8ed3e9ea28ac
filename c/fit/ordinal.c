// Ordinal disparities, by monotone (isotonic) regression on the order of delta (Kruskal 1964):
//
//   stress,   Σ w (dhat - d)²:          dhat is the regression of d;
//   Sammon's, Σ w (dhat - d)² / dhat:   dhat² is that of d²;
//   elastic,  Σ w (1 - d / dhat)²:      -1 / dhat is that of -1 / d, with weights w d².
#include <math.h>

#include "base/linalg.h"
#include "fit/disparity.h"
#include "fit/walk.h"

#define LEAST_DISTANCE 1e-7 // keeps the weights of coincident points finite

// With fewer pairs, pools are so short that most groups are mixed.
enum { LEAST_TABULATED = 1 << 16 };

static void compute_distances(void *context, size_t first, size_t end, double *distance) {
  kernel->distances(&((Disparities *)context)->sweep.pass, first, end, distance);
}

typedef struct {
  const Disparities *disparities;
  double *out;
} MixedPass;

static void pass_group(void *context, Span group, const double *distance, const double *fit) {
  const MixedPass *mixed = context;
  const Disparities *disparities = mixed->disparities;
  Pass pass = disparities->sweep.pass;
  pass.kind = PASS_STRESS, pass.scale = disparities->scale;
  pass.value = fit, pass.distance = distance, pass.weight = disparities->weight;
  mixed->out[disparities->sweep.length] += kernel->list(&pass, group.first, group.end, mixed->out);
}

static void pass_mixed_groups(void *context, int chunk, double *out) {
  MixedPass mixed = {.disparities = context};
  mixed.out = out;
  pair_groups_visit_mixed(&mixed.disparities->groups, chunk, pass_group, &mixed);
}

double ordinal_pass(Disparities *disparities, Sweep *triangle, const double *x, int ndim,
                    double *neg_grad) {
  const Pairs *pairs = &disparities->problem->pairs;
  PairGroups *groups = &disparities->groups;
  sweep_load(&disparities->sweep, x, ndim);
  disparities->scale = sqrt(disparities->problem->norm / pair_groups_fit(groups));
  double stress =
      sweep_sum(&disparities->sweep, pass_mixed_groups, disparities, disparities->mixed_neg_grad);
  Pass pass = {PASS_CLIPPED, .scale = disparities->scale, .label = groups->label,
               .table = groups->table};
  sweep_load(triangle, x, ndim);
  stress += sweep_run(triangle, pass, NULL, pairs->weight, neg_grad);
  add_scaled(neg_grad, 1, disparities->mixed_neg_grad, (size_t)ndim * (size_t)pairs->nobj);
  return stress;
}

static void stress_step(Disparities *disparities) {
  disparities->scale = sqrt(disparities->problem->norm / monotone_fit(&disparities->monotone));
}

static void produce_for_loss(void *context, size_t first, size_t end) {
  Disparities *disparities = context;
  const double *weight = own_weight(disparities->sweep.pairs);
  double *value = disparities->model;
  bool elastic = disparities->problem->settings->loss == LOSS_ELASTIC;
  disparities_measure(disparities, first, end);
  for (size_t k = first; k < end; k++) {
    double d = MAX(disparities->distance[k], LEAST_DISTANCE);
    value[k] = elastic ? -1 / d : d * d;
    if (elastic) disparities->weight[k] = weight_at(weight, k) * d * d;
  }
}

static Sums undo_transformation(void *context, const Batch *batch) {
  Disparities *disparities = context;
  const double *weight = own_weight(disparities->sweep.pairs);
  double *fit = disparities->fit + batch->first;
  size_t count = (size_t)batch->count;
  if (disparities->problem->settings->loss == LOSS_ELASTIC)
    for (size_t k = 0; k < count; k++) fit[k] = -1 / fit[k];
  else
    for (size_t k = 0; k < count; k++) fit[k] = sqrt(fit[k]);
  return (Sums){{kernel->total(fit, weight ? weight + batch->first : NULL, count).sum}};
}

static Sums reweigh(void *context, const Batch *batch) {
  const Disparities *disparities = context;
  const double *weight = own_weight(disparities->sweep.pairs), scale = disparities->scale;
  int power = loss_function(disparities->problem->settings->loss)->power;
  for (size_t k = batch->first; k < batch->first + (size_t)batch->count; k++)
    disparities->weight[k] =
        weight_at(weight, k) / loss_divisor(power, scale * disparities->fit[k]);
  return (Sums){0};
}

static void loss_step(Disparities *disparities) {
  const Problem *problem = disparities->problem;
  monotone_fit(&disparities->monotone);
  double sum =
      walk_pairs(disparities->sweep.pairs, NULL, 0, undo_transformation, disparities).of[0];
  disparities->scale = problem->settings->loss == LOSS_SAMMON ? problem->norm / sum : 1;
  walk_pairs(disparities->sweep.pairs, NULL, 0, reweigh, disparities);
}

// A sphere's step calls objective_reuse, which needs the disparities of every pair.
bool ordinal_is_tabulated(const Settings *settings, bool is_list, size_t count) {
  return !is_list && count >= LEAST_TABULATED && !settings->fix &&
         settings->model != MODEL_SPHERE && !loss_divides(settings) &&
         settings->ties != TIES_TERTIARY;
}

bool ordinal_init(Disparities *disparities, Arena *arena, int ndim, bool tabulated) {
  const Problem *problem = disparities->problem;
  Monotone *monotone = &disparities->monotone;
  *monotone = (Monotone){.count = problem->ndat,
                         .pairs = &problem->sorted.pairs,
                         .tied = problem->sorted.tied,
                         .ties = problem->settings->ties,
                         .weight = disparities->weight,
                         .fit = disparities->fit,
                         .produce = disparities_measure,
                         .compute = compute_distances,
                         .context = disparities};
  disparities->step = loss_divides(problem->settings) ? loss_step : stress_step;
  if (loss_divides(problem->settings)) {
    monotone->value = disparities->model =
        aligned_part(arena, own_partition(&problem->sorted.pairs));
    monotone->produce = produce_for_loss;
    disparities->weight = aligned_part(arena, own_partition(&problem->sorted.pairs));
    if (problem->settings->loss == LOSS_ELASTIC) monotone->weight = disparities->weight;
  }
  if (failed(arena->error) || !monotone_init(monotone, arena)) return false;
  if (tabulated &&
      ordinal_is_tabulated(problem->settings, !is_triangle(&problem->pairs), problem->ndat) &&
      !pair_groups_init(&disparities->groups, arena, monotone, &problem->pairs))
    return false;
  if (disparities->groups.label)
    disparities->mixed_neg_grad = NEW(arena, double, (size_t)ndim *(size_t)problem->pairs.nobj);
  else disparities->distance = aligned_part(arena, own_partition(&problem->sorted.pairs));
  if (!monotone->value) monotone->value = disparities->distance;
  return !failed(arena->error);
}
