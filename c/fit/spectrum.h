// The eigenvalues of a dense symmetric matrix, by Householder reduction to a
// tridiagonal Q' A Q (Golub and Van Loan 2013). It takes 4 n³ / 3 operations.
#pragma once
#include "base/observer.h"
#include "fit/cholesky.h"
#include "fit/tridiagonal.h"

// `matrix` is filled as for a factor, and is destroyed. The values come in no order. False when it
// fails, or when the observer has it abandoned.
bool spectrum_of(const Cholesky *matrix, Arena *arena, const Observer *observer, double *values);

// The largest eigenpairs of such a matrix, within the limits of tridiagonal_leading, and as there.
bool spectrum_leading(const Cholesky *matrix, Arena *arena, int wanted, double *values,
                      double *vectors);
