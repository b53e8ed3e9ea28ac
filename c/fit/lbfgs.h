// L-BFGS: the last few moves, and what they did to the pull, correct the plain step for curvature.
#pragma once
#include "base/memory.h"

enum { LBFGS_MEMORY = 10, LBFGS_PARTS = 3 };

typedef struct {
  size_t size; // of a configuration
  int count;   // of the moves remembered
  int newest;
  double *moves; // [LBFGS_MEMORY][3][size]: the change in x, and the falls in pull and plain step
  double curvature[LBFGS_MEMORY];
} Lbfgs;

bool lbfgs_init(Lbfgs *lbfgs, Arena *arena, size_t size);

typedef struct {
  double stress;
  double *x, *neg_grad, *step; // [ndim][nobj]; the plain step is V⁺ pull
} Iterate;

void lbfgs_add(Lbfgs *lbfgs, const Iterate *before, const Iterate *after);

// Where to try next. `work` has `size` doubles.
void lbfgs_propose(const Lbfgs *lbfgs, const Iterate *now, double *x, double *work);
