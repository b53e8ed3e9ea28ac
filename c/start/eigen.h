// The algebraically largest eigenpairs, A v = λ v, of a symmetric matrix that is known only by its
// products, among the vectors that sum to 0.
//
// A restarted block Krylov method, equivalent to block Lanczos (Golub and Underwood 1977) with full
// reorthogonalisation: the basis grows by the residuals A v - λ v of its Ritz pairs. A block is as
// wide as the number of pairs wanted, so repeated eigenvalues are found.
#pragma once
#include "start/start.h"

// out = A x, for `count` vectors.
typedef void Product(void *context, const double *x, int count, double *out);

typedef struct {
  int round, size, added; // the basis has `size` vectors, and `added` more await their products
  Random random;
} EigenProgress;

typedef struct {
  const Start *start;
  int order, wanted;
  int block;         // the most vectors in one product
  int capacity;      // of the basis
  double tolerance;  // of a residual, relative to the largest eigenvalue in size
  int most_products; // after so many it stops unconverged
  double *values;    // [wanted], largest first
  double *vectors;   // [wanted][order]; a solve starts from those of the last
  double *basis, *image, *spare, *projected, *mixing, *work;
  EigenProgress *progress;
} Eigen;

// For as many eigenpairs as the start has dimensions. It takes two blocks of the resume state.
bool eigen_init(Eigen *eigen, const Start *start);

// False when it pauses.
bool eigen_solve(Eigen *eigen, Product *product, void *context);

// x = K Λ^½, with zeros for eigenvalues that are not positive. Returns how many are.
int eigen_coordinates(const Eigen *eigen, double *x);
