// Stress as a function of the coordinates, with the workspace that one fit needs.
#pragma once
#include "fit/disparity.h"
#include "fit/laplacian.h"

// On large complete data, stress is inferred from the pull, which saves a quarter of a pass. That
// is good to about 1e-15, so a stress below this is always summed.
#define LEAST_INFERRED 1e-4

typedef struct {
  const Problem *problem;
  int ndim;
  Sweep sweep; // over the data's own pairs
  Laplacian laplacian;
  Disparities *disparities; // NULL when the dissimilarities are not transformed
  int64_t passes, checks;   // checks are the passes that tested a minimum
  bool exact;               // no stress may be inferred from the pull
} Objective;

// With `transformed` false it is the numerical objective, whatever the problem's settings.
Objective *objective_new(Arena *arena, const Problem *problem, int ndim, bool transformed);

// Returns stress, and sets pull = B(X) X - V X, which is half the downhill gradient of raw stress.
// Disparities are fitted first, or with `refit` false they are the dissimilarities; a loss whose
// weights follow the disparities always refits.
double objective_evaluate(Objective *objective, const double *x, bool refit, double *pull);

// At most as many as it was made for.
static inline void objective_set_dimensions(Objective *objective, int ndim) {
  objective->ndim = objective->laplacian.ndim = ndim;
}
