// The SMACOF iteration, one step at a time.
#pragma once
#include "fit/lbfgs.h"
#include "fit/objective.h"
#include "schema/result.h"

typedef struct {
  int itmax;
  double eps;
  bool accelerate;
} StopCriteria;

typedef struct {
  Objective *objective;
  StopCriteria criteria;
  size_t size;   // of the unknowns: ndim × nobj, and the objective's extra ones
  size_t length; // of an iterate's x, with what it carries
  int niter;
  Stop stop;
  Iterate now, next;
  Lbfgs lbfgs;
} Fit;

bool fit_init(Fit *fit, Arena *arena, Objective *objective, StopCriteria criteria);

void fit_project(const Fit *fit, double *x);

// These three return false when the Laplacian gives up (laplacian.h).

// Nothing of an earlier fit is kept. The first step is towards the dissimilarities themselves, as
// in the paper, or with `refit` towards the disparities of `start`.
bool fit_begin(Fit *fit, const double *start, bool refit);

// Goes on from another iterate's x, with the iterations that are left.
bool fit_move_to(Fit *fit, const double *x);

// One iteration, or none at all. Call it while `stop` is STOP_RUNNING.
bool fit_advance(Fit *fit);
