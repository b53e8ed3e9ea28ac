// Minimises sstress by majorization: X becomes the top eigenpairs of X X' + R / bound, where R has
// off-diagonal -w (delta² - d²) and zero row sums.
#include <math.h>

#include "core/linalg.h"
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

// The largest eigenvalue of the pairs × pairs matrix, by powers: its product needs only each
// object's sum. The matrix is not negative, so the largest growth of an element is never too low.
static double find_bound(const Pairs *pairs, double *vector, double *sums) {
  double most = 0, least = 0;
  for (size_t k = 0; k < pairs->count; k++) vector[k] = weight_at(pairs->weight, k);
  for (int power = 0; power < MAX_POWERS && least <= (1 - BOUND_TOLERANCE) * most; power++) {
    sum_by_object(pairs, PASS_PRODUCT, vector, sums);
    most = 0, least = INFINITY;
    Pair pair = {0, 0};
    for (size_t k = 0; k < pairs->count; k++) {
      pair = pair_after(pairs, k, pair);
      double next = weight_at(pairs->weight, k) * (2 * vector[k] + sums[pair.i] + sums[pair.j]);
      if (isnormal(vector[k]))
        most = MAX(most, next / vector[k]), least = MIN(least, next / vector[k]);
      vector[k] = next;
    }
    scale_by(vector, 1 / most, pairs->count);
  }
  return most;
}

static Sums set_residuals(void *context, const Batch *batch) {
  const Elegant *elegant = context;
  double misfit = 0, total = 0;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++) {
    double target = elegant->pairs->delta[at] * elegant->pairs->delta[at],
           w = weight_at(elegant->pairs->weight, at);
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
  sweep_product(&elegant->sweep, PASS_PRODUCT, elegant->residual, vectors, count, out);
  scale_by(out, 1 / elegant->bound, n * (size_t)count);
  for (size_t at = 0; at < n * (size_t)count; at += n)
    for (const double *axis = elegant->x; axis < elegant->x + n * (size_t)elegant->ndim; axis += n)
      add_scaled(out + at, dot(axis, vectors + at, n), axis, n);
}

bool start_elegant(Start *start, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  if (!start_torgerson(start, x)) return false;
  arena_free(start->scratch);
  Elegant elegant = {.pairs = pairs,
                     .x = x,
                     .ndim = start->ndim,
                     .residual = NEW(start->scratch, double, pairs->count)};
  double *sums = NEW(start->scratch, double, start->nobj), before = INFINITY;
  Eigen eigen;
  if (!eigen_init(&eigen, start->scratch, start->nobj, start->ndim, start->observer) ||
      !sweep_init(&elegant.sweep, start->scratch, pairs, eigen.block))
    return false;
  elegant.bound = find_bound(pairs, elegant.residual, sums);
  for (int step = 0; step < MAX_STEPS && !start->observer->should_abandon(); step++) {
    Sums found = walk_pairs(pairs, x, start->ndim, set_residuals, &elegant);
    double sstress = found.of[0] / found.of[1];
    if (before - sstress < LEAST_GAIN) break;
    before = sstress;
    eigen_solve(&eigen, multiply, &elegant);
    start->spanned = eigen_coordinates(&eigen, x);
  }
  return true;
}
