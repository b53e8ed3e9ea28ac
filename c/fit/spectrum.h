// All eigenvalues of a dense symmetric matrix, without the vectors, by Householder reduction to a
// tridiagonal Q' A Q (Golub and Van Loan 2013). It takes 4 n³ / 3 operations.
#pragma once
#include "base/observer.h"
#include "fit/cholesky.h"

// `matrix` is filled as for a factor, and is destroyed. The values come in no order. False when it
// fails, or when the observer has it abandoned.
bool spectrum_of(const Cholesky *matrix, Arena *arena, const Observer *observer, double *values);
