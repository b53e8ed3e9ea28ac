// The few largest eigenpairs of a small symmetric tridiagonal matrix T. Bisection on the signs of
// the pivots of T - λ I isolates each value. The twisted factorization, which eliminates from both
// ends towards one row, then gives the vector and the Rayleigh quotient's correction to λ.
#pragma once
#include <stdbool.h>

enum { SMALL_ORDER = 64, FEW_EIGENPAIRS = 7 }; // the most that it takes

// Sets values[wanted], largest first, and the unit vectors[wanted][order]. False unless these
// values are positive, and well apart from 0, from each other and from the next.
bool tridiagonal_leading(const double *diagonal, const double *off, int order, int wanted,
                         double *values, double *vectors);
