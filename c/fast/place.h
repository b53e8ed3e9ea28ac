// Out-of-sample placing, a block of objects at a time. With the landmarks' points y and masses m
// fixed, each object's x minimises Σ_j m_j w_j (dhat_j - |x - y_j|)², by SGD over the tiles.
#pragma once
#include "fast/alike.h"
#include "fast/fast_problem.h"

typedef struct {
  const Map *map;
  const Alike *alike;
  const int *landmark; // per object: its index among the landmarks, or -1
  const int *equal;    // as from find_equal_held; NULL if none is held
  double *x;           // [ndim][nobj]
  float *misfit;       // per object: that sum
  Measuring measuring;
} Placing;

// Set the fields but the last beforehand. Then measure_blocks places them.
bool placing_init(Placing *placing, Arena *arena, const FastProblem *fast);
