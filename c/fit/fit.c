#include "fit/fit.h"

#include <math.h>

#include "core/linalg.h"

// Tight enough that iteration counts are those of an exact solution.
#define SOLVE_TOLERANCE 1e-8
// The published Morse results with tertiary ties end on a rise this small, so it is not undone.
#define UNPRINTED_RISE 1e-8

bool fit_init(Fit *fit, Arena *arena, Objective *objective, Rules rules) {
  size_t size = (size_t)objective->ndim * (size_t)objective->problem->pairs.nobj;
  *fit = (Fit){.objective = objective, .rules = rules, .size = size};
  fit->now = (Iterate){0, NEW(arena, double, size), NEW(arena, double, size)};
  fit->next = (Iterate){0, NEW(arena, double, size), NEW(arena, double, size)};
  fit->step = NEW(arena, double, size);
  return fit->step != NULL;
}

void fit_begin(Fit *fit, const double *start) {
  copy_doubles(fit->now.x, start, fit->size);
  fit->now.stress = objective_evaluate(fit->objective, start, false, fit->now.pull);
  fit->niter = 0;
  fit->stop = fit->rules.itmax ? STOP_RUNNING : STOP_ITMAX;
}

// Residuals are known to about 1e-16 of a distance, so stress is to 1e-16 of its square root.
static bool is_real_rise(double before, double after) {
  return !(after <= before + 1e-13 * sqrt(before) + 1e-28);
}

void fit_advance(Fit *fit) {
  Iterate now = fit->now, next = fit->next;
  laplacian_solve(&fit->objective->laplacian, now.pull, fit->step, SOLVE_TOLERANCE);
  for (size_t k = 0; k < fit->size; k++) next.x[k] = now.x[k] + fit->step[k];
  next.stress = objective_evaluate(fit->objective, next.x, true, next.pull);
  fit->niter++;
  if (next.stress <= now.stress + UNPRINTED_RISE) fit->now = next, fit->next = now;
  if (is_real_rise(now.stress, next.stress)) fit->stop = STOP_STALLED;
  else if (now.stress - next.stress < fit->rules.eps) fit->stop = STOP_CONVERGED;
  else if (fit->niter >= fit->rules.itmax) fit->stop = STOP_ITMAX;
}
