// L-BFGS (Liu and Nocedal 1989): the next point is x + H neg_grad. H estimates the inverse Hessian
// from the last few moves and their changes of gradient, starting from a multiple of V⁺ (fit.h).
#pragma once
#include "base/memory.h"

enum { LBFGS_MEMORY = 10, LBFGS_PARTS = 3 };

typedef struct {
  size_t size; // of a configuration
  int count;   // of the moves remembered
  int newest;
  double *moves; // [LBFGS_MEMORY][3][size]: the change in x, and the falls in neg_grad and step
  double curvature[LBFGS_MEMORY];
} Lbfgs;

bool lbfgs_init(Lbfgs *lbfgs, Arena *arena, size_t size);

typedef struct {
  double stress;
  double *x, *neg_grad, *step; // [ndim][nobj]; step = V⁺ neg_grad, the Guttman step
} Iterate;

void lbfgs_add(Lbfgs *lbfgs, const Iterate *before, const Iterate *after);

// Where to try next. `work` has `size` doubles.
void lbfgs_propose(const Lbfgs *lbfgs, const Iterate *now, double *x, double *work);
