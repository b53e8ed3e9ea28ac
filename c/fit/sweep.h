// One threaded pass over the pairs: out = the sum over pairs of c (x_i - x_j), for each object.
#pragma once
#include "fit/reduction.h"
#include "kernels/kernels.h"

typedef struct {
  const Pairs *pairs;
  Reduction reduction;
  double *x; // in the kernel's layout
  Pass pass;
  size_t length; // of x and of each output, which stress follows
} Sweep;

// For up to `ndim` dimensions.
bool sweep_init(Sweep *sweep, Arena *arena, const Pairs *pairs, int ndim);

// Sets the coordinates for the passes that follow.
void sweep_load(Sweep *sweep, const double *x, int ndim);

// Of `pass`, give kind, value, and for stress the weight, scale and distance. Returns raw stress.
double sweep_run(Sweep *sweep, Pass pass, double *out);

// out = L x, where L has off-diagonal -value (or -value²) and zero row sums.
void sweep_product(Sweep *sweep, PassKind kind, const double *value, const double *x, int ndim,
                   double *out);

// The diagonal of that L.
void sweep_diagonal(const Sweep *sweep, PassKind kind, const double *value, double *sums);
