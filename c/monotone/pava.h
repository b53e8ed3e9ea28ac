// The pool-adjacent-violators algorithm (PAVA; De Leeuw, Hornik and Mair 2009): neighbouring pools
// whose means decrease are replaced by one with their weighted mean, until the means increase. It
// works on one run: consecutive sorted pairs that have only short tie blocks.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernels/kernels.h"

// Tie blocks from LONG_TIE pairs up are segments of their own, and never part of a run.
enum { MAX_RUN = 1 << 14 };

typedef struct {
  size_t count; // at most MAX_RUN + LONG_TIE
  const double *value, *weight;
  const uint8_t *tied; // NULL when the run has no ties
  bool break_ties;     // the primary approach; otherwise a tie block stays in one pool
  // The pools. `mean` is the memory that run_fill later turns into the fitted values.
  size_t pools;
  double *mean, *mass; // mass is NULL without weights
  uint16_t *end;
} Run;

// Finds the pools, ignoring the pairs outside the run.
void run_pava(Run *run);

// The pools at or below `low`, and those at or above `high`.
void run_tails(const Run *run, double low, double high, Tail tails[2]);

// The sum of weight × fit², with the pools clipped to [low, high].
double run_squares(const Run *run, double low, double high);

// Replaces the pools with a fitted value for each pair, clipped to [low, high].
void run_fill(const Run *run, double low, double high);
