// The disparity step: the best transformation of the dissimilarities for given coordinates.
#pragma once
#include "fit/monotone.h"
#include "fit/problem.h"
#include "fit/sweep.h"

// Its arrays follow the problem's ranking.
typedef struct {
  const Problem *problem;
  Sweep sweep;
  double *distance;
  double *fit; // the disparities are scale × fit
  double scale;
  Monotone monotone;
} Disparities;

bool disparities_init(Disparities *disparities, Arena *arena, const Problem *problem, int ndim);

// Leaves `x` loaded in the sweep.
void disparities_fit(Disparities *disparities, const double *x, int ndim);

// Forgets the last fit, from which the next would start. That changes only its last bits.
void disparities_reset(Disparities *disparities);
