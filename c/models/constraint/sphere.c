// Points on a circle or sphere: |x_i| = r for all i, with r free. During the fit its centre is the
// origin.
#include <math.h>

#include "base/linalg.h"
#include "fit/walk.h"
#include "models/model.h"
#include "start/by_fit.h"

#define START_EPS 1e-6
#define FLAT 100 // the radius, over the spread of the points, of what is hardly a sphere

typedef struct {
  double bound; // on the eigenvalues of V
  bool transformed;
  double *neg_grad, *spare; // the first as it was before it was projected
} Work;

static double along(const double *a, const double *b, size_t object, size_t n, size_t size) {
  double sum = 0;
  for (size_t k = object; k < size; k += n) sum += a[k] * b[k];
  return sum;
}

// Moves each point along its ray, to their mean distance from the centre.
static void project(Objective *objective, double *x) {
  size_t n = (size_t)objective->problem->pairs.nobj, size = map_size(objective);
  double sum = 0;
  for (size_t i = 0; i < n; i++) {
    double length = sqrt(along(x, x, i, n, size));
    for (size_t k = i; k < size; k += n) x[k] = length > 0 ? x[k] / length : k == i;
    sum += length;
  }
  scale_by(x, sum / (double)n, size);
}

// Along the rays only the mean gradient can move anything. Acceleration must not see the rest.
static double evaluate(Objective *objective, double *x, const double *before, double *neg_grad) {
  Work *work = objective->own;
  size_t n = (size_t)objective->problem->pairs.nobj, size = map_size(objective);
  double stress = evaluate_stress(objective, x, before, work->neg_grad);
  double square = dot(x, x, size) / (double)n, mean = dot(x, work->neg_grad, size) / (double)n;
  work->transformed = before;
  for (size_t i = 0; i < n; i++) {
    double excess = (along(x, work->neg_grad, i, n, size) - mean) / square;
    for (size_t k = i; k < size; k += n) neg_grad[k] = work->neg_grad[k] - excess * x[k];
  }
  return stress;
}

static double bound_laplacian(const Laplacian *laplacian, double *diagonal) {
  const Pairs *pairs = laplacian->sweep->pairs;
  double most = 0;
  if (laplacian_is_uniform(laplacian)) return pairs->nobj;
  sweep_diagonal(laplacian->sweep, PASS_PRODUCT, laplacian->weight, diagonal);
  for (int i = 0; i < pairs->nobj; i++) most = fmax(most, diagonal[i]);
  return fmin(pairs->nobj * pair_value(pairs, heaviest_pair(pairs, false)).weight, 2 * most);
}

// A projected gradient step, which majorizes V by its bound, and then the best radius.
static void step_evenly(Objective *objective, double *x) {
  const Work *work = objective->own;
  size_t size = map_size(objective);
  add_scaled(x, 1 / work->bound, work->neg_grad, size);
  project(objective, x);
  double stress = objective_reuse(objective, x, work->transformed, work->spare);
  // x · neg_grad is the sum of w (disparity d - d²), which with stress gives both terms.
  double slack = dot(x, work->spare, size) / objective->norm;
  scale_by(x, 1 + slack / (1 - stress - 2 * slack), size);
}

// Weights that a loss changes can differ widely, so V is majorized by twice its diagonal. The
// points move at the old radius, and the new one minimises the majorizing function.
static void step_by_diagonal(Objective *objective, const double *from, double *x) {
  const Work *work = objective->own;
  const Laplacian *laplacian = &objective->laplacian;
  size_t n = (size_t)objective->problem->pairs.nobj, size = map_size(objective);
  sweep_diagonal(laplacian->sweep, PASS_PRODUCT, laplacian->weight, work->spare);
  for (size_t i = 0; i < n; i++) {
    for (size_t k = i; k < size; k += n) x[k] += work->neg_grad[k] / (2 * work->spare[i]);
    double factor = sqrt(along(from, from, i, n, size) / along(x, x, i, n, size));
    for (size_t k = i; k < size; k += n) x[k] *= factor;
  }
  laplacian_multiply(laplacian, x, objective->ndim, work->spare);
  scale_by(
      x, (dot(x, work->neg_grad, size) + dot(from, work->spare, size)) / dot(x, work->spare, size),
      size);
}

static bool step(Objective *objective, Iterate *iterate, double tolerance) {
  (void)tolerance;
  copy_doubles(iterate->step, iterate->x, map_size(objective));
  if (objective->laplacian.changing) step_by_diagonal(objective, iterate->x, iterate->step);
  else step_evenly(objective, iterate->step);
  add_scaled(iterate->step, -1, iterate->x, map_size(objective));
  return true;
}

static Objective *objective_for(const ModelInstance *instance, Arena *arena, bool as_asked) {
  static const Operations OPERATIONS = {evaluate, step, .project = project};
  Objective *objective =
      objective_bare(arena, instance->problem, instance->settings->ndim, as_asked);
  Work *work = NEW(arena, Work, 1);
  if (!work) return NULL;
  work->neg_grad = NEW(arena, double, map_size(objective));
  work->spare = NEW(arena, double, map_size(objective));
  if (!work->spare) return NULL;
  if (!objective->laplacian.changing)
    work->bound = bound_laplacian(&objective->laplacian, work->spare);
  objective->operations = &OPERATIONS, objective->own = work;
  return objective;
}

// The regression of |x|² on 2 x has the centre of the nearest sphere as its slopes.
static bool move_centre_to_origin(const Start *start, double *x) {
  size_t n = (size_t)start->nobj, p = (size_t)start->ndim;
  double *inverse = NEW(start->scratch, double, p *p), *moments = NEW(start->scratch, double, p);
  double *work = NEW(start->scratch, double, MAX(n, p * (p + 3)));
  if (!work) return false;
  centre(x, start->nobj, start->ndim);
  for (size_t i = 0; i < n; i++) work[i] = along(x, x, i, n, n * p);
  for (size_t a = 0; a < p; a++) moments[a] = dot(x + a * n, work, n) / 2;
  inner_products(inverse, x, start->ndim, n);
  symmetric_power(inverse, start->ndim, -1, work);
  for (size_t a = 0; a < p; a++) {
    double slope = dot(inverse + a * p, moments, p);
    for (size_t i = 0; i < n; i++) x[a * n + i] -= slope;
  }
  return true;
}

static bool prepare(const ModelInstance *instance, Start *start, Objective *objective, Maker maker,
                    double *x) {
  if (maker != MADE_BY_USER && !start->from_random) {
    Objective *ordinary = objective_new(start->scratch, instance->problem, start->ndim, false);
    if (!ordinary ||
        !start_by_fit(start, ordinary, inner_criteria(instance, START_EPS), x, &(double){0}))
      return false;
  }
  if (!move_centre_to_origin(start, x)) return false;
  project(objective, x);
  return give_best_scale(start, x);
}

// The centre is kept as a multiple of the map's size, which may still change.
static bool identify(Solution *solution, Result *result) {
  size_t n = (size_t)result->nobj, p = (size_t)result->ndim;
  double *turn = NEW(solution->arena, double, p *p), *mean = NEW(solution->arena, double, p);
  result->centre = NEW(solution->arena, double, p);
  if (!result->centre || !orient(solution, turn)) return false;
  double size = sqrt(dot(solution->x, solution->x, n * p));
  for (size_t a = 0; a < p; a++)
    mean[a] = kernel->total(solution->fitted + a * n, NULL, n).sum / (double)n;
  for (size_t a = 0; a < p; a++) result->centre[a] = -dot(turn + a * p, mean, p) / size;
  result->radius = sqrt(dot(solution->fitted, solution->fitted, n * p) / (double)n) / size;
  return true;
}

static bool annotate(const Solution *solution, Result *result) {
  size_t n = (size_t)result->nobj, p = (size_t)result->ndim;
  bool flat = result->radius * sqrt((double)n) > FLAT;
  double size = solution->unit * sqrt(dot(solution->x, solution->x, n * p));
  scale_by(result->centre, size, p);
  result->radius *= size;
  return !flat || warnings_add(solution->arena, &result->warnings, "flat_sphere",
                               "the sphere is so large that the points lie nearly flat on it; a "
                               "plain fit with one dimension fewer may do");
}

const ModelPart SPHERE_CONSTRAINT = {
    .objective = objective_for, .prepare = prepare, .identify = identify, .annotate = annotate};
