// Small least-squares problems whose solution may not be negative.
#pragma once

enum { MAX_UNKNOWNS = 64 };

// Minimises x' gram x - 2 moment' x over x >= 0. gram[order][order] may be singular.
void solve_nonnegative(const double *gram, const double *moment, int order, double *x);
