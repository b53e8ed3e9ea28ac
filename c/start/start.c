#include "start/start.h"

#include <math.h>

#include "base/linalg.h"
#include "fit/sweep.h"
#include "fit/walk.h"

#define PERFECT_SSTRESS 1e-13
#define FILLER_SIZE 1e-3 // of the first dimension
#define EMPTY_SIZE 1e-5  // likewise: a line that was written with six digits is still a line

bool start_pauses(const Start *start, const char *what) {
  observe_work(start->observer, what);
  return start->observer->should_pause_start(start->observer->context);
}

// A pseudo-random value in about [-1, 1] that depends on the object's Σ delta² and not on its
// number, so that the objects' order changes nothing. A little noise parts equal sums.
static double filler(double row_sum, size_t dim, Random *random) {
  double turns = row_sum * (37.3 + 61.7 * sqrt((double)dim));
  return 4 * fabs(turns - floor(turns) - 0.5) - 1 + 1e-7 * random_signed(random);
}

// The iteration never leaves the space that it starts in. The empty directions are the last rows of
// `axes`, or with NULL the last dimensions.
static bool fill_empty_dimensions(Start *start, const double *axes, double size, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  size_t n = (size_t)start->nobj, p = (size_t)start->ndim;
  if (start->spanned &&
      best_scaling(pairs, pairs->delta, pairs->weight, x, start->ndim).sstress < PERFECT_SSTRESS) {
    start->spanned = start->ndim;
    return true;
  }
  double *row_sum = NEW(start->scratch, double, n);
  Sweep sweep = {0};
  if (!sweep_init(&sweep, start->scratch, pairs, 1)) return false;
  sweep_diagonal(&sweep, PASS_SQUARES, pairs->delta, row_sum);
  scale_by(row_sum, (double)n / kernel->total(row_sum, NULL, n).sum, n);
  Random random = random_stream(0, 1);
  size = start->spanned ? FILLER_SIZE * size : 1;
  for (size_t k = (size_t)start->spanned * n; k < p * n; k++) {
    double value = size * filler(row_sum[k % n], k / n, &random);
    if (!axes) x[k] = value;
    for (size_t dim = 0; axes && dim < p; dim++)
      x[dim * n + k % n] += value * axes[k / n * p + dim];
  }
  return true;
}

bool start_given(Start *start, const double *given, double *x) {
  size_t n = (size_t)start->nobj, p = (size_t)start->ndim;
  copy_doubles(x, given, n * p);
  if (!start->problem->settings->itmax) return true; // it is only to be scored
  double *axes = NEW(start->scratch, double, p *p), *squares = NEW(start->scratch, double, p);
  double *work = NEW(start->scratch, double, p *MAX(n, p + 2));
  if (!work) return false;
  copy_doubles(work, x, n * p);
  centre(work, start->nobj, start->ndim);
  inner_products(axes, work, start->ndim, n);
  symmetric_eigen(axes, start->ndim, squares, work);
  while (start->spanned > 1 && squares[start->spanned - 1] <= EMPTY_SIZE * EMPTY_SIZE * squares[0])
    start->spanned--;
  return start->spanned == start->ndim ||
         fill_empty_dimensions(start, axes, sqrt(squares[0] / (double)n), x);
}

bool start_random(Start *start, double *x) {
  for (size_t k = 0; k < (size_t)start->nobj * (size_t)start->ndim; k++)
    x[k] = random_normal(start->random);
  return true;
}

bool start_filled(Start *start, StartMaker *make, double *x) {
  start->spanned = start->ndim;
  int outer_blocks = start->resume->asked;
  if (!make(start, x)) return false;
  resume_forget(start->resume, outer_blocks);
  return start->spanned == start->ndim ||
         fill_empty_dimensions(start, NULL, sqrt(dot(x, x, (size_t)start->nobj) / start->nobj), x);
}
