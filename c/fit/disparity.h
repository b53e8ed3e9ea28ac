// The disparity step: for given distances, dhat minimises Σ w (dhat - d)² among the allowed
// transformations of delta, and is rescaled to Σ w dhat² = Σ w delta². ordinal.c and spline.c each
// provide a `step`.
#pragma once
#include "fit/problem.h"
#include "fit/sweep.h"
#include "monotone/groups.h"

// Its arrays are in the order of the problem's sorted pairs.
typedef struct Disparities Disparities;
struct Disparities {
  const Problem *problem;
  Sweep sweep;
  double *distance; // NULL where there are groups
  double *fit;      // the disparities are scale × fit
  double scale;
  double *weight; // of the majorization step; a loss other than stress rewrites them
  void (*step)(Disparities *disparities);
  void *model; // private to `step`
  Monotone monotone;
  PairGroups groups;      // if it has labels, an iteration needs no `fit`
  double *mixed_neg_grad; // what the mixed groups add
};

// With `tabulated`, an ordinal fit gets groups where they are quicker.
bool disparities_init(Disparities *disparities, Arena *arena, const Problem *problem, int ndim,
                      bool tabulated);

// Leaves `x` loaded in the sweep.
void disparities_fit(Disparities *disparities, const double *x, int ndim);

// Drops the monotone regression's warm start, which affects only the last bits of the next fit.
void disparities_reset(Disparities *disparities);

// Brings `x` to the scale that suits its own disparities best.
void disparities_rescale(Disparities *disparities, double *x, int ndim);

// Save and restore that warm start.
void disparities_mark(Disparities *disparities);
void disparities_rewind(Disparities *disparities);

// For the steps: sets the distances of the pairs [first, end).
static inline void disparities_measure(void *context, size_t first, size_t end) {
  Disparities *disparities = context;
  kernel->distances(&disparities->sweep.pass, first, end, disparities->distance + first);
}

// Whether groups suit an ordinal fit of so many pairs.
bool ordinal_is_tabulated(const Settings *settings, bool is_list, size_t count);

// With groups: fits the disparities, and returns their raw stress. `triangle` is over the problem's
// pairs.
double ordinal_pass(Disparities *disparities, Sweep *triangle, const double *x, int ndim,
                    double *neg_grad);

bool ordinal_init(Disparities *disparities, Arena *arena, int ndim, bool tabulated);
bool spline_init(Disparities *disparities, Arena *arena);
