// The majorization step's linear system. V has off-diagonal -w and zero row sums.
#pragma once
#include "fit/cholesky.h"
#include "fit/sweep.h"

typedef enum { SOLVE_UNIFORM, SOLVE_FACTOR, SOLVE_ITERATE } SolveMethod;

typedef struct {
  SolveMethod method;
  Sweep *sweep;
  const double *weight; // per pair of the sweep, or NULL
  int nobj, ndim;
  double *diagonal; // [nobj]
  Cholesky factor;
  double *residual, *direction, *image; // [ndim][nobj]
  double *energy, *goal;                // [ndim]
} Laplacian;

// Chooses a method and prepares it.
bool laplacian_init(Laplacian *laplacian, Arena *arena, Sweep *sweep, const double *weight,
                    int ndim);

// step = V⁺ pull, centred. An iterative solution has about this relative error.
void laplacian_solve(Laplacian *laplacian, const double *pull, double *step, double tolerance);
