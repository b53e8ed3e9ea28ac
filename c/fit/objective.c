#include "fit/objective.h"

#include <math.h>

#include "base/linalg.h"
#include "fit/walk.h"

// V may outweigh the weights of a robust loss and still majorize. This keeps it connected.
#define LEAST_FACTOR 1e-6

static bool check_factor(const Objective *objective, Error *error) {
  const Laplacian *laplacian = &objective->laplacian;
  const Pairs *pairs = &objective->problem->pairs;
  const Strings *labels = objective->problem->labels;
  // A coarsened problem has no labels, and is content with conjugate gradients.
  if (laplacian->method != SOLVE_FACTOR || laplacian->factored || laplacian->changing || !labels)
    return true;
  Pair pair = pair_at(pairs, heaviest_pair(pairs, false));
  return fail(error,
              "the weights differ too much in size for double precision, and the pair %s and %s "
              "has the largest; raise the smallest, or merge objects that are nearly the same",
              labels->items[pair.j], labels->items[pair.i]);
}

double evaluate_stress(Objective *objective, double *x, const double *before, double *neg_grad) {
  return objective_evaluate(objective, x, before, neg_grad);
}

static bool guttman_step(Objective *objective, Iterate *iterate, double tolerance) {
  if (objective->robust.loss) tolerance = MAX(tolerance, CHANGING_TOLERANCE);
  return laplacian_solve(&objective->laplacian, iterate->neg_grad, iterate->step, tolerance);
}

const Operations PLAIN_OPERATIONS = {.evaluate = evaluate_stress, .step = guttman_step};

Objective *objective_bare(Arena *arena, const Problem *problem, int ndim, bool as_asked) {
  Objective *objective = NEW(arena, Objective, 1);
  if (!objective) return NULL;
  *objective = (Objective){problem, ndim, &PLAIN_OPERATIONS, .blocks = 1, .norm = problem->norm};
  Laplacian *laplacian = &objective->laplacian;
  *laplacian = (Laplacian){.sweep = &objective->sweep,
                           .weight = problem->pairs.weight,
                           .held = problem->held,
                           .few_solves = problem->settings->fast,
                           .ndim = ndim};
  if ((objective->transformed = as_asked && problem->transformed)) {
    Disparities *disparities = objective->disparities = NEW(arena, Disparities, 1);
    if (!disparities || !disparities_init(disparities, arena, problem, ndim, true)) return NULL;
    if ((laplacian->changing = loss_divides(problem->settings)))
      laplacian->sweep = &disparities->sweep, laplacian->weight = as_values(disparities->weight);
  }
  if (as_asked && problem->observed) {
    objective->robust = (RobustStage){loss_function(problem->settings->loss), false};
    objective->coefficient = NEW(arena, double, problem->pairs.count);
    objective->reweighted = NEW(arena, double, problem->pairs.count);
    laplacian->weight = as_values(objective->reweighted);
    laplacian->changing = true;
  }
  return sweep_init(&objective->sweep, arena, &problem->pairs, ndim) ? objective : NULL;
}

Objective *objective_new(Arena *arena, const Problem *problem, int ndim, bool as_asked) {
  Objective *objective = objective_bare(arena, problem, ndim, as_asked);
  bool ready = objective && laplacian_init(&objective->laplacian, arena) &&
               check_factor(objective, arena->error);
  return ready ? objective : NULL;
}

const Objective *objective_block(Objective *objective, const double *x, int index, double *map) {
  if (objective->operations->block) return objective->operations->block(objective, x, index, map);
  copy_doubles(map, x, map_size(objective));
  return objective;
}

static Sums reweigh(void *context, const Batch *batch) {
  const Objective *objective = context;
  const Problem *problem = objective->problem;
  const double *delta =
      (objective->robust.screened ? batch->view.delta : problem->observed) + batch->first;
  double c = robust_scale(problem), ceiling = robust_ceiling(problem);
  double gap[WALK_BATCH], misfit[WALK_BATCH], rho[WALK_BATCH], factor[WALK_BATCH];
  for (int k = 0; k < batch->count; k++)
    misfit[k] = fabs(gap[k] = MIN(delta[k], ceiling) - batch->distance[k]);
  objective->robust.loss->robust(misfit, batch->count, c, rho, factor);
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++) {
    double w = weight_at(batch->view.weight, at);
    rho[k] *= w;
    objective->reweighted[at] = w * MAX(factor[k], LEAST_FACTOR * MIN(1, c));
    objective->coefficient[at] = w * factor[k] * gap[k] / MAX(batch->distance[k], 1e-18);
  }
  return (Sums){{kernel->total(rho, NULL, (size_t)batch->count).sum}};
}

static double evaluate_robust(Objective *objective, const double *x, double *neg_grad) {
  objective->passes++;
  double loss = walk_pairs(objective->sweep.pairs, x, objective->ndim, reweigh, objective).of[0];
  sweep_product(&objective->sweep, PASS_PRODUCT, as_values(objective->coefficient), x,
                objective->ndim, neg_grad);
  objective->noise = 1e-15 * loss / objective->norm; // a huge error makes the loss large
  return loss / objective->norm;
}

// x · neg_grad is the sum of delta d - d², and the sum of d² needs no pairs.
static double inferred_stress(const Objective *objective, const double *x, const double *neg_grad) {
  size_t n = (size_t)objective->problem->pairs.nobj;
  double explained = 0;
  for (const double *end = x + n * (size_t)objective->ndim; x < end; x += n, neg_grad += n) {
    double sum = kernel->total(x, NULL, n).sum;
    explained += 2 * dot(x, neg_grad, n) + (double)n * dot(x, x, n) - sum * sum;
  }
  return 1 - explained / objective->problem->norm;
}

double objective_evaluate(Objective *objective, const double *x, bool refit, double *neg_grad) {
  if (objective->robust.loss) return evaluate_robust(objective, x, neg_grad);
  const Problem *problem = objective->problem;
  Disparities *disparities = objective->disparities;
  objective->passes++;
  if (disparities && refit && disparities->groups.label)
    return ordinal_pass(disparities, &objective->sweep, x, objective->ndim, neg_grad) /
           problem->norm;
  Pass pass = {.kind = PASS_STRESS, .scale = 1};
  const PairValues *value = objective->target ? as_values(objective->target) : problem->pairs.delta;
  const PairValues *weight = problem->pairs.weight;
  Sweep *sweep = &objective->sweep;
  if (disparities && (refit || objective->laplacian.changing)) {
    disparities_fit(disparities, x, objective->ndim);
    sweep = &disparities->sweep;
    value = as_values(disparities->fit);
    weight = as_values(disparities->weight);
    pass.distance = disparities->distance;
    pass.scale = disparities->scale;
  } else {
    sweep_load(sweep, x, objective->ndim);
  }
  if (!objective->exact && !disparities && !weight && is_triangle(sweep->pairs) &&
      sweep->reduction.chunks > 1) {
    sweep_run(sweep, (Pass){.kind = PASS_GRADIENT}, value, NULL, neg_grad);
    double stress = inferred_stress(objective, x, neg_grad);
    if (stress >= LEAST_INFERRED) return stress;
  }
  return sweep_run(sweep, pass, value, weight, neg_grad) / problem->norm;
}

double objective_reuse(Objective *objective, const double *x, bool transformed, double *neg_grad) {
  Disparities *disparities = objective->disparities;
  if (!disparities || !transformed) return objective_evaluate(objective, x, false, neg_grad);
  Pass pass = {PASS_STRESS, .scale = disparities->scale};
  objective->passes++;
  sweep_load(&disparities->sweep, x, objective->ndim);
  return sweep_run(&disparities->sweep, pass, as_values(disparities->fit),
                   as_values(disparities->weight), neg_grad) /
         objective->problem->norm;
}
