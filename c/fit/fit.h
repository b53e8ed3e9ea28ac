// SMACOF (De Leeuw 1977), one iteration at a time. Stress = Σ w (dhat - d)² / Σ w dhat² is lowered
// by majorization, with the Guttman transform (Guttman 1968):
//
//   X <- V⁺ B(X) X = X + V⁺ neg_grad,   neg_grad = B(X) X - V X.
//
// V has off-diagonal -w, B has -w dhat / d, and their rows sum to 0. Then dhat is refitted.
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
  size_t length; // of an iterate's x: those, and the objective's `carried` values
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

// Jumps to x, which has `length` values, and keeps the count of iterations.
bool fit_move_to(Fit *fit, const double *x);

// One iteration; if it returns false, the fit is unchanged. Call it while `stop` is STOP_RUNNING.
bool fit_advance(Fit *fit);
