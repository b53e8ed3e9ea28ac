// Full-dimensional scaling (De Leeuw, Groenen and Mair 2016): a numerical fit in n - 1 dimensions,
// where every local minimum is global. The start is its first principal axes.
#include <math.h>

#include "base/linalg.h"
#include "fit/fit.h"
#include "fit/walk.h"
#include "start/start.h"

// Helmert's contrasts put every two objects equally far apart.
static void regular_simplex(double *x, int nobj) {
  for (int dim = 1; dim < nobj; dim++, x += nobj) {
    double size = 1 / sqrt((double)dim * (dim + 1));
    for (int i = 0; i < dim; i++) x[i] = size;
    x[dim] = -dim * size;
  }
}

typedef struct {
  int niter;
  double stress;
} Progress;

static void copy_iterate(Iterate *to, const Iterate *from, size_t size) {
  to->stress = from->stress;
  copy_doubles(to->x, from->x, size);
  copy_doubles(to->neg_grad, from->neg_grad, size);
  copy_doubles(to->step, from->step, size);
}

static bool iterate(Start *start, Fit *fit) {
  const Pairs *pairs = &start->problem->pairs;
  Progress *at = RESUMABLE(start->resume, Progress, 1);
  double *arrays = RESUMABLE(start->resume, double, 3 * fit->size);
  if (!arrays) return false;
  Iterate kept = {at->stress, arrays, arrays + fit->size, arrays + 2 * fit->size};
  fit->niter = at->niter;
  if (at->niter) copy_iterate(&fit->now, &kept, fit->size);
  else {
    regular_simplex(kept.x, start->nobj);
    Scaling scaling = best_scaling(pairs, pairs->delta, pairs->weight, kept.x, start->nobj - 1);
    scale_by(kept.x, scaling.stress_scale, fit->size);
    fit_begin(fit, kept.x, false);
  }
  do fit_advance(fit);
  while (fit->stop == STOP_RUNNING && !start_pauses(start, "full-dimensional scaling"));
  copy_iterate(&kept, &fit->now, fit->size);
  *at = (Progress){fit->niter, kept.stress};
  start->passes += fit->objective->passes;
  return fit->stop != STOP_RUNNING;
}

bool start_full(Start *start, double *x) {
  int nobj = start->nobj, ndim = nobj - 1;
  Fit fit;
  Objective *objective = objective_new(start->scratch, start->problem, ndim, false);
  if (!objective ||
      !fit_init(&fit, start->scratch, objective, (StopCriteria){.itmax = 10000, .eps = 1e-12}) ||
      !iterate(start, &fit))
    return false;
  if (!principal_axes(start->scratch->error, fit.now.x, nobj, ndim, NULL)) return false;
  copy_doubles(x, fit.now.x, (size_t)nobj * (size_t)start->ndim);
  return true;
}
