// The disparity step: the best transformation of the dissimilarities for given coordinates. Each
// kind of transformation is a file that sets `step`.
#pragma once
#include "fit/problem.h"
#include "fit/sweep.h"
#include "monotone/monotone.h"

// Its arrays follow the problem's ranking.
typedef struct Disparities Disparities;
struct Disparities {
  const Problem *problem;
  Sweep sweep;
  double *distance;
  double *fit; // the disparities are scale × fit
  double scale;
  double *weight; // of the majorization step; a loss other than stress rewrites them
  void (*step)(Disparities *disparities);
  void *model; // the step's own
  Monotone monotone;
};

bool disparities_init(Disparities *disparities, Arena *arena, const Problem *problem, int ndim);

// Leaves `x` loaded in the sweep.
void disparities_fit(Disparities *disparities, const double *x, int ndim);

// Forgets the last fit, from which the next would start. That changes only its last bits.
void disparities_reset(Disparities *disparities);

// Brings `x` to the scale that suits its own disparities best.
void disparities_rescale(Disparities *disparities, double *x, int ndim);

// Notes the last fit, and returns to it.
void disparities_mark(Disparities *disparities);
void disparities_rewind(Disparities *disparities);

// For the steps: sets the distances of the pairs [first, end).
static inline void disparities_measure(void *context, size_t first, size_t end) {
  Disparities *disparities = context;
  kernel->distances(&disparities->sweep.pass, first, end, disparities->distance + first);
}

bool ordinal_init(Disparities *disparities, Arena *arena);
bool spline_init(Disparities *disparities, Arena *arena);
