// The elegant start (De Leeuw 2025) minimises sstress = Σ w (delta² - d²)² by majorization: X
// becomes K Λ^½, from the top eigenpairs of X X' + R / bound. R has off-diagonal -w (delta² - d²)
// and zero row sums.
#include <math.h>

#include "base/linalg.h"
#include "fit/sweep.h"
#include "fit/walk.h"
#include "start/eigen.h"
#include "start/start.h"

enum { MAX_STEPS = 1000, MAX_POWERS = 200 };
#define LEAST_GAIN 1e-10
#define BOUND_TOLERANCE 1e-12

typedef struct {
  Sweep sweep;
  const Pairs *pairs;
  const double *x;
  int ndim;
  double bound;
  double *residual; // per pair
} Elegant;

typedef struct {
  enum { CLASSICAL, BOUND, MAJORIZING } stage;
  int step, spanned;
  double bound, sstress;
} Progress;

// The bound is the largest eigenvalue of sstress's Hessian, a pairs × pairs matrix whose product
// needs only a sum for each object. It is found by the power method. No element of the matrix is
// negative, so the largest ratio of new to old in the vector is an upper bound at every step.
static bool find_bound(const Start *start, Progress *at) {
  const Pairs *pairs = &start->problem->pairs;
  double *vector = RESUMABLE(start->resume, double, pairs->count);
  double *sums = NEW(start->scratch, double, start->nobj);
  const double *weight = stored_weight(pairs);
  Sweep sweep = {0};
  if (!sweep_init(&sweep, start->scratch, pairs, 1)) return false;
  for (size_t k = 0; !at->step && k < pairs->count; k++) vector[k] = weight_at(weight, k);
  do {
    sweep_diagonal(&sweep, PASS_PRODUCT, as_values(vector), sums);
    double most = 0, least = INFINITY;
    Pair pair = {0, 0};
    for (size_t k = 0; k < pairs->count; k++) {
      pair = pair_after(pairs, k, pair);
      double next = weight_at(weight, k) * (2 * vector[k] + sums[pair.i] + sums[pair.j]);
      if (isnormal(vector[k]))
        most = MAX(most, next / vector[k]), least = MIN(least, next / vector[k]);
      vector[k] = next;
    }
    scale_by(vector, 1 / most, pairs->count);
    at->bound = most;
    if (++at->step == MAX_POWERS || least > (1 - BOUND_TOLERANCE) * most) return true;
  } while (!start_pauses(start, "bounding the elegant start's step"));
  return false;
}

static Sums set_residuals(void *context, const Batch *batch) {
  const Elegant *elegant = context;
  double misfit = 0, total = 0;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++) {
    double target = batch->view.delta[at] * batch->view.delta[at],
           w = weight_at(batch->view.weight, at);
    double residual = target - batch->distance[k] * batch->distance[k];
    elegant->residual[at] = w * residual;
    misfit += w * residual * residual;
    total += w * target * target;
  }
  return (Sums){{misfit, total}};
}

static void multiply(void *context, const double *vectors, int count, double *out) {
  Elegant *elegant = context;
  size_t n = (size_t)elegant->pairs->nobj;
  sweep_product(&elegant->sweep, PASS_PRODUCT, as_values(elegant->residual), vectors, count, out);
  scale_by(out, 1 / elegant->bound, n * (size_t)count);
  for (size_t at = 0; at < n * (size_t)count; at += n)
    for (const double *axis = elegant->x; axis < elegant->x + n * (size_t)elegant->ndim; axis += n)
      add_scaled(out + at, dot(axis, vectors + at, n), axis, n);
}

static bool majorize(Start *start, Progress *at, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  Elegant elegant = {.pairs = pairs,
                     .x = x,
                     .ndim = start->ndim,
                     .bound = at->bound,
                     .residual = NEW(start->scratch, double, pairs->count)};
  Eigen eigen;
  if (!eigen_init(&eigen, start) || !sweep_init(&elegant.sweep, start->scratch, pairs, eigen.block))
    return false;
  while (at->step < MAX_STEPS) {
    Sums found = walk_pairs(pairs, x, start->ndim, set_residuals, &elegant);
    double sstress = found.of[0] / found.of[1];
    if (at->step && at->sstress - sstress < LEAST_GAIN) break;
    if (!eigen_solve(&eigen, multiply, &elegant)) return false;
    at->spanned = eigen_coordinates(&eigen, x);
    at->sstress = sstress;
    at->step++;
    if (start_pauses(start, "the elegant start")) return false;
  }
  start->spanned = at->spanned;
  return true;
}

bool start_elegant(Start *start, double *x) {
  Progress *at = RESUMABLE(start->resume, Progress, 1);
  int own_resume = start->resume->asked;
  if (!at) return false;
  for (; at->stage < MAJORIZING; at->stage++, at->step = 0) {
    if (!(at->stage == CLASSICAL ? start_torgerson(start, x) : find_bound(start, at))) return false;
    resume_forget(start->resume, own_resume);
    arena_free(start->scratch);
  }
  return majorize(start, at, x);
}
