// The SMACOF iteration, one step at a time.
#pragma once
#include "core/result.h"
#include "fit/objective.h"

typedef struct {
  double stress;
  double *x, *pull; // [ndim][nobj]
} Iterate;

typedef struct {
  int itmax;
  double eps;
} Rules;

typedef struct {
  Objective *objective;
  Rules rules;
  size_t size; // ndim × nobj
  int niter;
  Stop stop;
  Iterate now, next;
  double *step;
} Fit;

bool fit_init(Fit *fit, Arena *arena, Objective *objective, Rules rules);

// `start` must be centred and at its best scale.
void fit_begin(Fit *fit, const double *start);

// One iteration. Call it while `stop` is STOP_RUNNING.
void fit_advance(Fit *fit);
