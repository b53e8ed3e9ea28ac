// Places objects against the fitted core, a block at a time.
#pragma once
#include "fast/alike.h"
#include "fast/fast_problem.h"

typedef struct {
  const Map *map;
  const Alike *alike;
  const int *place; // per object: in the core, or -1
  double *x;        // [ndim][nobj]
  float *misfit;    // per object: its stress against the core
  Measuring measuring;
} Placing;

// Set the fields but the last beforehand. Then measure_blocks places them.
bool placing_init(Placing *placing, Arena *arena, const FastProblem *fast);
