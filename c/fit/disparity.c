#include "fit/disparity.h"

#include <math.h>

#include "core/linalg.h"

static void produce_distances(void *context, size_t first, size_t end) {
  Disparities *disparities = context;
  kernel->distances(&disparities->sweep.pass, first, end, disparities->distance + first);
}

bool disparities_init(Disparities *disparities, Arena *arena, const Problem *problem, int ndim) {
  const Ranking *ranking = &problem->ranking;
  disparities->problem = problem;
  disparities->distance = arena_aligned(arena, problem->ndat);
  disparities->fit = arena_aligned(arena, problem->ndat);
  disparities->monotone = (Monotone){.count = problem->ndat,
                                     .tied = ranking->tied,
                                     .ties = problem->settings->ties,
                                     .value = disparities->distance,
                                     .weight = ranking->pairs.weight,
                                     .fit = disparities->fit,
                                     .produce = produce_distances,
                                     .context = disparities};
  return sweep_init(&disparities->sweep, arena, &ranking->pairs, ndim) &&
         monotone_init(&disparities->monotone, arena);
}

void disparities_fit(Disparities *disparities, const double *x, int ndim) {
  sweep_load(&disparities->sweep, x, ndim);
  disparities->scale = sqrt(disparities->problem->norm / monotone_fit(&disparities->monotone));
}

void disparities_reset(Disparities *disparities) {
  zero_doubles(disparities->monotone.cuts.at, (size_t)disparities->monotone.cuts.count);
}
