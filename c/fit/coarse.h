// A coarse level for conjugate gradients. Scaling by V's diagonal moves each object by its
// neighbours alone; solving exactly for groups of neighbours moves whole regions at once.
#pragma once
#include "fit/cholesky.h"
#include "pairs/pairs.h"

typedef struct {
  int nobj, groups; // no groups: no coarse level
  int *group;       // [nobj]
  Cholesky factor;
  double *sums; // [groups]
} Coarse;

bool coarse_init(Coarse *coarse, Arena *arena, const Pairs *pairs);

// False when rounding defeats it.
bool coarse_factor(Coarse *coarse, const Pairs *pairs, const double *weight);

// Adds the coarse solution for one dimension's residual to `out`.
void coarse_add(const Coarse *coarse, const double *residual, double *out);
