#include "start/start.h"

#include <math.h>

#include "core/linalg.h"
#include "fit/walk.h"

#define PERFECT_SSTRESS 1e-13
#define FILLER_SIZE 1e-3 // of the first dimension

// The iteration never leaves the space that it starts in.
static void fill_empty_dimensions(Start *start, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  size_t n = (size_t)start->nobj;
  if (start->spanned &&
      best_scaling(pairs, pairs->delta, pairs->weight, x, start->ndim).sstress < PERFECT_SSTRESS) {
    start->spanned = start->ndim;
    return;
  }
  double size = start->spanned ? FILLER_SIZE * sqrt(dot(x, x, n) / (double)n) : 1;
  Random random = random_stream(0, 1);
  for (size_t k = (size_t)start->spanned * n; k < (size_t)start->ndim * n; k++)
    x[k] = size * random_signed(&random);
}

bool start_random(Start *start, double *x) {
  for (size_t k = 0; k < (size_t)start->nobj * (size_t)start->ndim; k++)
    x[k] = random_normal(&start->random);
  return true;
}

bool start_make(Start *start, Init init, double *x) {
  static bool (*const MAKERS[])(Start *, double *) = {
      [INIT_TORGERSON] = start_torgerson, [INIT_GUTTMAN] = start_guttman,
      [INIT_ELEGANT] = start_elegant,     [INIT_FULL] = start_full,
      [INIT_RANDOM] = start_random,       [INIT_ANNEAL] = start_anneal,
      [INIT_PIVOT] = start_pivot};
  start->spanned = start->ndim;
  if (!MAKERS[init](start, x)) return false;
  if (start->spanned < start->ndim) fill_empty_dimensions(start, x);
  return true;
}
