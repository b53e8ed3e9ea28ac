// Non-negative least squares (NNLS) for few unknowns, from the normal equations.
#pragma once

enum { MAX_UNKNOWNS = 64 };

// Minimises x' gram x - 2 moment' x over x >= 0. gram[order][order] may be singular.
void solve_nonnegative(const double *gram, const double *moment, int order, double *x);
