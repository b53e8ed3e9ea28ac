#include "fit/objective.h"

Objective *objective_new(Arena *arena, const Problem *problem, int ndim, bool transformed) {
  Objective *objective = NEW(arena, Objective, 1);
  if (!objective) return NULL;
  objective->problem = problem;
  objective->ndim = ndim;
  if (transformed && problem->settings->transform != TRANSFORM_RATIO) {
    objective->disparities = NEW(arena, Disparities, 1);
    if (!objective->disparities || !disparities_init(objective->disparities, arena, problem, ndim))
      return NULL;
  }
  bool ready =
      sweep_init(&objective->sweep, arena, &problem->pairs, ndim) &&
      laplacian_init(&objective->laplacian, arena, &objective->sweep, problem->pairs.weight, ndim);
  return ready ? objective : NULL;
}

double objective_evaluate(Objective *objective, const double *x, bool refit, double *pull) {
  const Problem *problem = objective->problem;
  Disparities *disparities = objective->disparities;
  Pass pass = {.kind = PASS_STRESS,
               .value = problem->pairs.delta,
               .weight = problem->pairs.weight,
               .scale = 1};
  Sweep *sweep = &objective->sweep;
  if (refit && disparities) {
    disparities_fit(disparities, x, objective->ndim);
    sweep = &disparities->sweep;
    pass.value = disparities->fit;
    pass.weight = sweep->pairs->weight;
    pass.distance = disparities->distance;
    pass.scale = disparities->scale;
  } else {
    sweep_load(sweep, x, objective->ndim);
  }
  objective->passes++;
  return sweep_run(sweep, pass, pull) / problem->norm;
}
