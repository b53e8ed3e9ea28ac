// One threaded pass over the pairs: out_i = Σ_j c_ij (x_i - x_j), where the kind of pass sets c.
#pragma once
#include "fit/reduction.h"
#include "kernels/kernels.h"

typedef struct {
  const Pairs *pairs;
  Reduction reduction;
  double *x; // in the kernel's layout
  Pass pass;
  const PairValues *value, *weight; // from which the pass gets its arrays
  size_t length; // of x and of a chunk's output; the chunk's stress comes after that
} Sweep;

// For up to `ndim` dimensions.
bool sweep_init(Sweep *sweep, Arena *arena, const Pairs *pairs, int ndim);

// Sets the coordinates for the passes that follow.
void sweep_load(Sweep *sweep, const double *x, int ndim);

// Of `pass`, give the kind, and for stress the scale and distance. Returns raw stress.
double sweep_run(Sweep *sweep, Pass pass, const PairValues *value, const PairValues *weight,
                 double *out);

// The same for a pass of the caller's, which gives a chunk's output in the kernel's layout.
double sweep_sum(Sweep *sweep, Summand *summand, void *context, double *out);

// out = L x, where L has off-diagonal -value (or -value²) and zero row sums.
void sweep_product(Sweep *sweep, PassKind kind, const PairValues *value, const double *x, int ndim,
                   double *out);

// The diagonal of that L.
void sweep_diagonal(const Sweep *sweep, PassKind kind, const PairValues *value, double *sums);
