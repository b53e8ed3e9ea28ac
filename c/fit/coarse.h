// A two-level preconditioner for conjugate gradients (Hestenes and Stiefel 1952):
//
//   M⁻¹ r = diag(V)⁻¹ r + P (P' V P)⁺ P' r,   where P assigns objects to groups of neighbours.
//
// The first term moves an object by its neighbours alone. The second, made here, moves regions.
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

// Factors P' V P. False when rounding leaves it not positive definite.
bool coarse_factor(Coarse *coarse, const Pairs *pairs, const double *weight);

// Adds the coarse solution for one dimension's residual to `out`.
void coarse_add(const Coarse *coarse, const double *residual, double *out);
