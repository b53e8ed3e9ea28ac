// A numerical fit in n - 1 dimensions, which has no local minima, cut to its principal axes.
#include <math.h>

#include "core/linalg.h"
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

bool start_full(Start *start, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  int nobj = start->nobj, ndim = nobj - 1;
  Fit fit;
  Objective *objective = objective_new(start->scratch, start->problem, ndim, false);
  if (!objective ||
      !fit_init(&fit, start->scratch, objective, (Rules){.itmax = 10000, .eps = 1e-12}))
    return false;
  regular_simplex(fit.now.x, nobj);
  scale_by(fit.now.x,
           best_scaling(pairs, pairs->delta, pairs->weight, fit.now.x, ndim).stress_scale,
           fit.size);
  for (fit_begin(&fit, fit.now.x); fit.stop == STOP_RUNNING && !start->observer->should_abandon();
       fit_advance(&fit))
    start->observer->working("full-dimensional scaling");
  start->passes += objective->passes;
  if (!principal_axes(start->scratch->error, fit.now.x, nobj, ndim)) return false;
  copy_doubles(x, fit.now.x, (size_t)nobj * (size_t)start->ndim);
  return true;
}
