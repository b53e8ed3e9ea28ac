// The disparities of one part of an interval unfolding: those that minimise its stress plus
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

// Returns whether it has set new disparities. `delta` rises.
bool penalised_interval(Penalised *part, const double *delta);
