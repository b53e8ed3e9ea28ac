// Stress as a function of the coordinates, with the workspace that one fit needs.
#pragma once
#include "fit/disparity.h"
#include "fit/laplacian.h"
#include "fit/lbfgs.h"

// On large complete data, stress is inferred from the pull, which saves a quarter of a pass. That
// is good to about 1e-15, so a stress below this is always summed.
#define LEAST_INFERRED 1e-4

typedef struct Objective Objective;

// How a model's unknowns move. They are the map and any `extra` ones, followed by what an iterate
// merely carries to the next.
typedef struct {
  // Returns the criterion, sets the pull, and sets what x carries. `before` is the iterate that x
  // came from, or x itself; without one, the dissimilarities are not transformed.
  double (*evaluate)(Objective *objective, double *x, const double *before, double *neg_grad);
  // Sets the step of the iterate that was evaluated last. False when it gives up.
  bool (*step)(Objective *objective, Iterate *iterate, double tolerance);
  // Returns unknowns that have strayed to where the model allows them. May be NULL.
  void (*project)(Objective *objective, double *x);
} Operations;

extern const Operations PLAIN_OPERATIONS;

struct Objective {
  const Problem *problem;
  int ndim;
  const Operations *operations;
  void *own; // the course's
  size_t extra, carried;
  bool transformed;     // so the first step, which is not, lowers another function
  double norm;          // the pull is half the downhill gradient of norm × criterion
  double noise;         // a rise that is still rounding, beyond the usual
  const double *target; // if set, it stands for the dissimilarities
  Sweep sweep;          // over the data's own pairs
  Laplacian laplacian;
  Disparities *disparities; // NULL when the dissimilarities are not transformed
  int64_t passes, checks;   // checks are the passes that tested a minimum
  bool exact;               // no stress may be inferred from the pull
};

// With `transformed` false it is the numerical objective, whatever the problem's settings.
Objective *objective_new(Arena *arena, const Problem *problem, int ndim, bool transformed);

// The same without the Laplacian, for a model that takes steps of its own.
Objective *objective_bare(Arena *arena, const Problem *problem, int ndim, bool transformed);

// The plain course's `evaluate`, which other courses may share.
double evaluate_stress(Objective *objective, double *x, const double *before, double *neg_grad);

// Returns stress, and sets pull = B(X) X - V X, which is half the downhill gradient of raw stress.
// Disparities are fitted first, or with `refit` false they are the dissimilarities; a loss whose
// weights follow the disparities always refits.
double objective_evaluate(Objective *objective, const double *x, bool refit, double *neg_grad);

// The same with the disparities that were fitted last, or else the dissimilarities.
double objective_reuse(Objective *objective, const double *x, bool transformed, double *neg_grad);

static inline size_t map_size(const Objective *objective) {
  return (size_t)objective->ndim * (size_t)objective->problem->pairs.nobj;
}

// At most as many as it was made for.
static inline void objective_set_dimensions(Objective *objective, int ndim) {
  objective->ndim = objective->laplacian.ndim = ndim;
}
