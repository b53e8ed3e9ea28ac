#include "fit/objective.h"

Objective *objective_new(Arena *arena, const Problem *problem, int ndim, bool transformed) {
  Objective *objective = NEW(arena, Objective, 1);
  if (!objective) return NULL;
  objective->problem = problem;
  objective->ndim = ndim;
  if (transformed && problem->transformed) {
    objective->disparities = NEW(arena, Disparities, 1);
    if (!objective->disparities || !disparities_init(objective->disparities, arena, problem, ndim))
      return NULL;
  }
  Laplacian *laplacian = &objective->laplacian;
  *laplacian = (Laplacian){.sweep = &objective->sweep,
                           .weight = problem->pairs.weight,
                           .held = problem->held,
                           .ndim = ndim};
  if (objective->disparities && problem->settings->loss) {
    laplacian->sweep = &objective->disparities->sweep;
    laplacian->weight = objective->disparities->weight;
    laplacian->changing = true;
  }
  bool ready = sweep_init(&objective->sweep, arena, &problem->pairs, ndim) &&
               laplacian_init(laplacian, arena);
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
  if (disparities && (refit || objective->laplacian.changing)) {
    disparities_fit(disparities, x, objective->ndim);
    sweep = &disparities->sweep;
    pass.value = disparities->fit;
    pass.weight = disparities->weight;
    pass.distance = disparities->distance;
    pass.scale = disparities->scale;
  } else {
    sweep_load(sweep, x, objective->ndim);
  }
  objective->passes++;
  return sweep_run(sweep, pass, pull) / problem->norm;
}
