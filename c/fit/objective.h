// The loss as a function of the coordinates, with the workspace that one fit needs. For stress,
//
//   σ(X) = Σ w (t − d(X))² / norm,   neg_grad = B(X) X − V X,   step = V⁺ neg_grad,
//
// so that X + step is the Guttman transform.
#pragma once
#include <math.h>

#include "fit/disparity.h"
#include "fit/laplacian.h"
#include "fit/lbfgs.h"

// On large complete data, stress is inferred from the gradient, which saves a quarter of a pass.
// That is good to about 1e-15, so a stress below this is always summed.
#define LEAST_INFERRED 1e-4

typedef struct Objective Objective;

// How a model's unknowns move. They are the map and any `extra` ones, followed by what an iterate
// merely carries to the next.
typedef struct {
  // Returns the criterion, sets neg_grad, and sets what x carries. `before` is the iterate that x
  // came from, or x itself; without one, the dissimilarities are not transformed.
  double (*evaluate)(Objective *objective, double *x, const double *before, double *neg_grad);
  // Sets the step of the iterate that was evaluated last. False when it gives up.
  bool (*step)(Objective *objective, Iterate *iterate, double tolerance);
  // Returns unknowns that have strayed to where the model allows them. May be NULL.
  void (*project)(Objective *objective, double *x);
  // As objective_block. NULL where there is one block.
  const Objective *(*block)(Objective *objective, const double *x, int index, double *map);
} Operations;

// A robust fit passes through easier losses, and through screened data.
typedef struct {
  const LossFunction *loss; // NULL for least squares
  bool screened;            // it fits the problem's own values, and not those observed
} RobustStage;

extern const Operations PLAIN_OPERATIONS;

struct Objective {
  const Problem *problem;
  int ndim;
  const Operations *operations;
  void *own; // the operations'
  size_t extra, carried;
  int blocks;           // sets of pairs that each have a map of their own
  bool transformed;     // so the first step, which is not, lowers another function
  double norm;          // neg_grad is half the negative gradient of norm × criterion
  double noise;         // a rise that is still rounding, beyond the usual
  const double *target; // if set, it stands for the dissimilarities
  Sweep sweep;          // over the data's own pairs
  Laplacian laplacian;
  Disparities *disparities; // NULL when the dissimilarities are not transformed
  int64_t passes, checks;   // checks are the passes that tested a minimum
  bool exact;               // no stress may be inferred from the gradient
  RobustStage robust;
  double *reweighted, *coefficient; // per pair, for a robust loss: of V, and of neg_grad
};

// Unless `as_asked` it is numerical least squares, whatever the problem's settings.
Objective *objective_new(Arena *arena, const Problem *problem, int ndim, bool as_asked);

// The same with a Laplacian that can multiply but not solve, for a model that takes steps of its
// own.
Objective *objective_bare(Arena *arena, const Problem *problem, int ndim, bool as_asked);

// The objective of one block. `map` gets that block's map at the unknowns x, in its problem's
// units.
const Objective *objective_block(Objective *objective, const double *x, int index, double *map);

static inline double robust_scale(const Problem *problem) {
  return fabs(*problem->loss_scale) * problem->loss_unit;
}

// A value this large draws a map as hard as any larger one, whose Huber loss would drown the rest
// in rounding. So a fit takes it for those, which lowers the loss by a constant.
static inline double robust_ceiling(const Problem *problem) {
  return 1e7 * MAX(1, robust_scale(problem));
}

// The plain `evaluate`, which other operations may share.
double evaluate_stress(Objective *objective, double *x, const double *before, double *neg_grad);

// Returns the loss, and sets neg_grad. Disparities are fitted first, or with `refit` false they are
// the dissimilarities; a loss whose weights follow the disparities always refits.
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
