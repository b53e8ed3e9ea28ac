// The disparities of one part of an unfolding: those that minimise its stress plus
// strength × m² / (1 - m²), where m is their mean and their mean square is 1.
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef struct {
  size_t count;
  const double *distance, *weight; // weight may be NULL
  double mass;                     // the sum of the weights
  double mean_square;              // of the distances
  double strength;
  double *dhat;       // gets the disparities, if they beat these:
  double cross, mean; // the means of disparity × distance and of disparity; updated then too
} Penalised;

static inline double spread_penalty(double mean) { return mean * mean / (1 - mean * mean); }

// Both return whether they have set new disparities.

// `fit` is the monotone regression of the distances. `work` has 4 × count doubles.
bool penalised_ordinal(Penalised *part, const double *fit, double *work);

// `delta` rises.
bool penalised_interval(Penalised *part, const double *delta);
