// The Cholesky factor A = L L' of a dense positive definite matrix (Golub and Van Loan 2013), in
// blocks and on all threads.
#pragma once
#include "base/memory.h"
#include "pairs/pairs.h"

typedef struct {
  int order;
  double *lower; // the rows of the lower triangle, each padded to a cache line
} Cholesky;

bool cholesky_init(Cholesky *factor, Arena *arena, int order);
void cholesky_clear(const Cholesky *factor);

// Row i has columns 0 to i. Fill the rows, then factor them in place.
double *cholesky_row(const Cholesky *factor, int i);

// Gives every rank the elements that all have written since cholesky_clear. No two may write one.
void cholesky_merge(const Cholesky *factor, Ranks ranks);

// Adds a pair of two different rows to a matrix with off-diagonal -weight and zero row sums.
void cholesky_link(const Cholesky *factor, Pair pair, double weight);

// False when rounding leaves the matrix not positive definite.
bool cholesky_factor(Cholesky *factor);

// Solves in place for `count` right-hand sides of `order` values each.
void cholesky_solve(const Cholesky *factor, double *x, int count);
