#include "fit/disparity.h"

#include "base/linalg.h"
#include "fit/walk.h"

bool disparities_init(Disparities *disparities, Arena *arena, const Problem *problem, int ndim,
                      bool tabulated) {
  disparities->problem = problem;
  disparities->fit = aligned_part(arena, own_partition(&problem->sorted.pairs));
  disparities->weight = own_weight(&problem->sorted.pairs);
  if (!sweep_init(&disparities->sweep, arena, &problem->sorted.pairs, ndim)) return false;
  if (problem->settings->ordinal) return ordinal_init(disparities, arena, ndim, tabulated);
  disparities->distance = aligned_part(arena, own_partition(&problem->sorted.pairs));
  return !failed(arena->error) && spline_init(disparities, arena);
}

void disparities_fit(Disparities *disparities, const double *x, int ndim) {
  sweep_load(&disparities->sweep, x, ndim);
  disparities->step(disparities);
}

void disparities_reset(Disparities *disparities) {
  zero_doubles(disparities->monotone.bounds.at, (size_t)disparities->monotone.bounds.count);
}

void disparities_rescale(Disparities *disparities, double *x, int ndim) {
  const Pairs *pairs = disparities->sweep.pairs;
  disparities_reset(disparities);
  disparities_fit(disparities, x, ndim);
  Scaling scaling =
      best_scaling(pairs, as_values(disparities->fit), as_values(disparities->weight), x, ndim);
  scale_by(x, disparities->scale * scaling.stress_scale, (size_t)ndim * (size_t)pairs->nobj);
}

void disparities_mark(Disparities *disparities) {
  const MergeBounds *bounds = &disparities->monotone.bounds;
  copy_doubles(bounds->marked, bounds->at, (size_t)bounds->count);
}

void disparities_rewind(Disparities *disparities) {
  const MergeBounds *bounds = &disparities->monotone.bounds;
  copy_doubles(bounds->at, bounds->marked, (size_t)bounds->count);
}
