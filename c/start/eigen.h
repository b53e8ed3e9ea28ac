// The algebraically largest eigenpairs of a symmetric matrix that is known only by its products,
// among the vectors that sum to 0.
//
// A restarted block Krylov method. Its block is as wide as the number of pairs wanted, so it finds
// repeated eigenvalues, and it ranks by value, so large negative ones do not mislead it.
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
  int most_products; // after which it takes what it has
  double *values;    // [wanted], largest first
  double *vectors;   // [wanted][order]; a solve starts from those of the last
  double *basis, *image, *spare, *projected, *mixing, *work;
  EigenProgress *progress;
} Eigen;

// For as many pairs as the start has dimensions. It keeps two of the start's notes.
bool eigen_init(Eigen *eigen, const Start *start);

// False when it pauses.
bool eigen_solve(Eigen *eigen, Product *product, void *context);

// x = K Λ^½, with zeros for eigenvalues that are not positive. Returns how many are.
int eigen_coordinates(const Eigen *eigen, double *x);
