#include "fit/fit.h"

#include <math.h>

#include "base/linalg.h"

// Tight enough that iteration counts are those of an exact solution.
#define SOLVE_TOLERANCE 1e-8
#define INFERRED_NOISE 1e-13 // bounds the rounding in an inferred stress (objective.h)
#define BACKTRACKING 0.3
// The published Morse results with tertiary ties end on a rise this small, so it is not undone.
#define UNPRINTED_RISE 1e-8

bool fit_init(Fit *fit, Arena *arena, Objective *objective, StopCriteria criteria) {
  size_t size = map_size(objective) + objective->extra, length = size + objective->carried;
  *fit = (Fit){.objective = objective, .criteria = criteria, .size = size, .length = length};
  double *now = NEW(arena, double, 2 * (2 * size + length));
  if (!now) return false;
  double *next = now + 2 * size + length;
  fit->now = (Iterate){0, now, now + length, now + length + size};
  fit->next = (Iterate){0, next, next + length, next + length + size};
  return !criteria.accelerate || lbfgs_init(&fit->lbfgs, arena, size);
}

static bool find_step(const Fit *fit, Iterate *iterate) {
  return fit->objective->operations->step(
      fit->objective, iterate, fit->criteria.accelerate ? ROUGH_TOLERANCE : SOLVE_TOLERANCE);
}

static void take_next(Fit *fit) {
  Iterate before = fit->now;
  fit->now = fit->next, fit->next = before;
}

static double evaluate_next(Fit *fit, const double *before) {
  Objective *objective = fit->objective;
  return fit->next.stress =
             objective->operations->evaluate(objective, fit->next.x, before, fit->next.neg_grad);
}

void fit_project(const Fit *fit, double *x) {
  if (fit->objective->operations->project) fit->objective->operations->project(fit->objective, x);
}

static bool begin_at(Fit *fit, const double *x, bool refit) {
  Stop stop = fit->niter < fit->criteria.itmax ? STOP_RUNNING : STOP_ITMAX;
  if (fit->objective->disparities) disparities_reset(fit->objective->disparities);
  copy_doubles(fit->next.x, x, refit ? fit->length : fit->size);
  fit->objective->exact = true;
  evaluate_next(fit, refit ? x : NULL);
  if (stop == STOP_RUNNING && !find_step(fit, &fit->next)) return false;
  take_next(fit);
  fit->lbfgs.count = fit->lbfgs.newest = 0;
  fit->stop = stop;
  return true;
}

// Sets the values that an iterate carries beside its map, by evaluating until stress stops falling.
static void converge_carried(Fit *fit, const double *start) {
  enum { MOST_ROUNDS = 100 };
  copy_doubles(fit->next.x, start, fit->size);
  double last = evaluate_next(fit, NULL);
  for (int round = 0;
       round < MOST_ROUNDS && evaluate_next(fit, fit->next.x) < last - fit->criteria.eps; round++)
    last = fit->next.stress;
}

bool fit_begin(Fit *fit, const double *start, bool refit) {
  fit->niter = 0;
  if (!refit || !fit->objective->carried) return begin_at(fit, start, refit);
  converge_carried(fit, start);
  return begin_at(fit, fit->next.x, true);
}

bool fit_move_to(Fit *fit, const double *x) { return begin_at(fit, x, true); }

// Residuals are known to about 1e-16 of a distance, so stress is to 1e-16 of its square root.
static bool is_real_rise(double before, double after) {
  return !(after <=
           before + (before < LEAST_INFERRED ? 1e-13 * sqrt(before) + 1e-28 : INFERRED_NOISE));
}

// An L-BFGS step is taken only if stress falls by as much as majorization guarantees for the
// Guttman step. So stress never rises, and a small fall still means convergence.
static bool try_lbfgs_step(Fit *fit, double guaranteed) {
  const Iterate *now = &fit->now;
  if (!fit->lbfgs.count) return false;

  lbfgs_propose(&fit->lbfgs, now, fit->next.x, fit->next.step);
  fit_project(fit, fit->next.x);
  if (evaluate_next(fit, now->x) <= now->stress - guaranteed) return true;
  for (size_t k = 0; k < fit->size; k++)
    fit->next.x[k] = now->x[k] + BACKTRACKING * (fit->next.x[k] - now->x[k]);
  fit_project(fit, fit->next.x);
  return evaluate_next(fit, now->x) <= now->stress - guaranteed;
}

static Stop stop_reason(const Fit *fit) {
  double before = fit->now.stress, after = fit->next.stress;
  if (is_real_rise(before + fit->objective->noise, after)) return STOP_STALLED;
  if (before - after < fit->criteria.eps || (fit->criteria.accelerate && after > before))
    return STOP_CONVERGED;
  return fit->niter + 1 >= fit->criteria.itmax ? STOP_ITMAX : STOP_RUNNING;
}

bool fit_advance(Fit *fit) {
  Disparities *disparities = fit->objective->disparities;
  double guaranteed =
      fmax(0, dot(fit->now.neg_grad, fit->now.step, fit->size) / fit->objective->norm);
  fit->objective->exact = fit->now.stress < LEAST_INFERRED || guaranteed < 10 * INFERRED_NOISE;
  if (disparities) disparities_mark(disparities);
  if (!try_lbfgs_step(fit, guaranteed)) {
    for (size_t k = 0; k < fit->size; k++) fit->next.x[k] = fit->now.x[k] + fit->now.step[k];
    evaluate_next(fit, fit->now.x);
  }
  Stop stop = stop_reason(fit);
  if (stop == STOP_RUNNING && !find_step(fit, &fit->next)) {
    if (disparities) disparities_rewind(disparities);
    return false;
  }
  fit->niter++;
  fit->stop = stop;
  // With a transformation, the first step (towards delta) lowers another function: L-BFGS omits it.
  if (stop == STOP_RUNNING && fit->criteria.accelerate &&
      (fit->niter > 1 || !fit->objective->transformed))
    lbfgs_add(&fit->lbfgs, &fit->now, &fit->next);
  if (fit->next.stress <= fit->now.stress + (fit->criteria.accelerate ? 0 : UNPRINTED_RISE))
    take_next(fit);
  return true;
}
