// What several parts of models need.
#include "base/linalg.h"
#include "fit/walk.h"
#include "models/loss/screening.h"
#include "models/model.h"

bool problem_for_loss(ModelInstance *instance, Problem *problem, Arena *arena, Data *data,
                      bool connected) {
  const Settings *settings = instance->settings;
  bool screened = false;
  if (!(connected ? problem_init(problem, arena, data, settings, instance->fixed)
                  : problem_init_part(problem, arena, data, settings)) ||
      (loss_is_robust(settings) && !screen(arena, problem, instance->fixed.x, &screened)))
    return false;
  instance->revision |= screened; // a scale found without screening is not worth keeping
  instance->unit = problem->unit;
  if (!RESERVE(arena, instance->blocks, (size_t)instance->block_count + 1)) return false;
  instance->blocks[instance->block_count++] = problem;
  return true;
}

Settings *settings_copy(Arena *arena, const Settings *settings) {
  Settings *copy = NEW(arena, Settings, 1);
  if (copy) *copy = *settings;
  return copy;
}

StopCriteria inner_criteria(const ModelInstance *instance, double eps) {
  enum { INNER_ITMAX = 1000 };
  return (StopCriteria){INNER_ITMAX, eps, instance->settings->accelerate};
}

bool give_best_scale(const Start *start, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  double scale = best_scaling(pairs, pairs->delta, pairs->weight, x, start->ndim).stress_scale;
  scale_by(x, scale, (size_t)start->nobj * (size_t)start->ndim);
  return scale > 0 ||
         fail(start->scratch->error,
              "under this model the start puts all objects at one point; give another");
}

bool orient(const Solution *solution, double *turn) {
  const Settings *settings = solution->instance->settings;
  int nobj = solution->instance->problem->pairs.nobj, ndim = settings->ndim;
  if (!settings->xinit)
    return principal_axes(solution->arena->error, solution->x, nobj, ndim, turn);
  centre(solution->x, nobj, ndim);
  if (turn) set_identity(turn, ndim);
  return true;
}
