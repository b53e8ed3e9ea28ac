// An estimate of the sum of the negative eigenvalues of a symmetric A that is known only by its
// products, among the vectors that sum to 0. That is -tr f(A), with f(λ) = max(-λ, 0).
//
// A block Krylov space first gives the eigenpairs that are largest in size. They are counted as
// they are, and projected out. For the rest, stochastic Lanczos quadrature: z' f(A) z has the mean
// tr f(A) over vectors z of random signs, and Lanczos steps from z give a Gauss quadrature for it.
// Only f - p is left to chance, where p is the quadratic nearest to f, since the traces of A and A²
// are known.
#pragma once
#include "start/eigen.h"

enum { NEGATIVES_BLOCK = 6 }; // the vectors in one product

typedef struct {
  double size;   // of their sum; its standard error is at most 0.2% of trace + size
  double lowest; // no lower than the lowest eigenvalue, and near it
} Negatives;

double negatives_bytes(int nobj);

// `squares` is the trace of A². It takes one block of the resume state. False when it fails or
// pauses.
bool estimate_negatives(const Start *start, Product *product, void *context, double trace,
                        double squares, Negatives *negatives);
