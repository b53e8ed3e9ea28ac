// Classical scaling (Torgerson 1958): X = K Λ^½, from the top eigenpairs of B = -J D J / 2. J
// centres, and D holds delta², with the square of the mean delta for missing pairs. Except
// for a few objects B is not formed: only its products are.
#pragma once
#include "fit/cholesky.h"
#include "fit/sweep.h"
#include "start/eigen.h"

// D is held as `filler` for every pair, plus a value for each stored pair. So nothing is n × n when
// the pairs are few.
typedef struct {
  Pairs pairs; // with those values, or their roots, as dissimilarities
  Sweep sweep;
  PassKind kind;
  double filler;
  double *row_sum; // of the values
} Squares;

// For products with up to `block` vectors at a time.
bool squares_init(Squares *squares, const Start *start, int block);

// A Product, as in start/eigen.h.
void squares_multiply(void *context, const double *x, int count, double *out);

// Sets the matrix to B + shift × I, with the objects in reverse. `half` is scratch for each object.
void squares_fill(const Squares *squares, const Cholesky *matrix, double shift, double *half);

// eigen_solve for B.
bool squares_solve(Squares *squares, Eigen *eigen);
