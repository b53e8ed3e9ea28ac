// The SMACOF iteration, one step at a time.
#pragma once
#include "core/result.h"
#include "fit/history.h"
#include "fit/objective.h"

typedef struct {
  int itmax;
  double eps;
  bool accelerate;
} Rules;

typedef struct {
  Objective *objective;
  Rules rules;
  size_t size; // ndim × nobj
  int niter;
  Stop stop;
  Iterate now, next;
  History history;
} Fit;

bool fit_init(Fit *fit, Arena *arena, Objective *objective, Rules rules);

// `start` must be at its best scale. Nothing of an earlier fit is kept.
void fit_begin(Fit *fit, const double *start);

// One iteration. Call it while `stop` is STOP_RUNNING.
void fit_advance(Fit *fit);
