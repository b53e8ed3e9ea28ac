#include "fit/disparity.h"

#include "core/linalg.h"

void disparities_measure(void *context, size_t first, size_t end) {
  Disparities *disparities = context;
  kernel->distances(&disparities->sweep.pass, first, end, disparities->distance + first);
}

bool disparities_init(Disparities *disparities, Arena *arena, const Problem *problem, int ndim) {
  disparities->problem = problem;
  disparities->distance = arena_aligned(arena, problem->ndat);
  disparities->fit = arena_aligned(arena, problem->ndat);
  disparities->weight = problem->ranking.pairs.weight;
  return sweep_init(&disparities->sweep, arena, &problem->ranking.pairs, ndim) &&
         (problem->settings->ordinal ? ordinal_init : spline_init)(disparities, arena);
}

void disparities_fit(Disparities *disparities, const double *x, int ndim) {
  sweep_load(&disparities->sweep, x, ndim);
  disparities->step(disparities);
}

void disparities_reset(Disparities *disparities) {
  zero_doubles(disparities->monotone.cuts.at, (size_t)disparities->monotone.cuts.count);
}
