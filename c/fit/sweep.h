// One threaded pass over the pairs: out = the sum over pairs of c (x_i - x_j), for each object.
#pragma once
#include "core/memory.h"
#include "core/parallel.h"
#include "kernels/kernels.h"

typedef struct {
  const Pairs *pairs;
  int chunks;
  size_t bound[MAX_CHUNKS + 1]; // rows of a triangle, or positions in a list
  double *x;                    // in the kernel's layout
  double *partial;              // one output for each chunk
  double stress[MAX_CHUNKS];
  Pass pass;
  size_t length; // of x and of each output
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
void sum_by_object(const Pairs *pairs, PassKind kind, const double *value, double *sums);
