// The majorization step's linear system. V has off-diagonal -w and zero row sums.
#pragma once
#include "fit/cg.h"
#include "fit/coarse.h"
#include "fit/sweep.h"

#define ROUGH_TOLERANCE 0.1     // for steps that later ones correct
#define CHANGING_TOLERANCE 1e-3 // for a model whose V is another at each step

typedef enum { SOLVE_UNIFORM, SOLVE_FACTOR, SOLVE_ITERATE } SolveMethod;

typedef struct {
  Sweep *sweep;
  const PairValues *weight; // per pair of the sweep, or NULL
  const bool *held;         // per object, or NULL: those that do not move
  bool changing;            // the weights change between solves
  bool few_solves;          // too few to pay for a large factor
  bool well_knit;           // few steps link any two objects, so a coarse factor would not pay
  int ndim;
  const Observer *observer; // asked during an iterative solution; may be NULL

  int nobj;
  SolveMethod method;
  bool factored;    // the factor, or the coarse one, is usable
  double *diagonal; // [nobj]
  Cholesky factor;
  const double *inverse; // [nobj][nobj], of the matrix that was factored; or NULL
  Coarse coarse;
  ConjugateGradients cg;
} Laplacian;

// These two need only the fields of the first group. A uniform V is that of all pairs, unweighted.
static inline bool laplacian_is_uniform(const Laplacian *laplacian) {
  return !laplacian->weight && is_triangle(laplacian->sweep->pairs);
}
void laplacian_multiply(const Laplacian *laplacian, const double *x, int ndim, double *image);

// Set the fields of the first group beforehand. Chooses a method and prepares it.
bool laplacian_init(Laplacian *laplacian, Arena *arena);

// Makes one dimension of a gradient sum to 0. Objects take their shares by weight, since an equal
// share of the rounding would outweigh the whole gradient of a very light one.
void laplacian_balance(const Laplacian *laplacian, double *neg_grad);

// step = V⁺ neg_grad, which is another array. It is centred unless objects are held. An iterative
// solution has about this relative error, and lowers the majorizing function however rough it is.
// False when it gives up.
bool laplacian_solve(Laplacian *laplacian, const double *neg_grad, double *step, double tolerance);
