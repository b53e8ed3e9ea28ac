// Chooses a model's parts.
#include "models/model.h"

extern const ModelPart THREE_WAY_STRUCTURE, UNFOLDING_STRUCTURE, SPHERE_CONSTRAINT,
    LINEAR_CONSTRAINT, FIXED_CONSTRAINT, EXTERNAL_CONSTRAINT, GOWER_METHOD, ROBUST_LOSS,
    CLASSICAL_METHOD;

static bool set_up_matrix(ModelInstance *instance, Arena *arena, Data *data) {
  return problem_for_loss(instance, instance->problem, arena, data, true);
}

static Objective *matrix_objective(const ModelInstance *instance, Arena *arena, bool as_asked) {
  return objective_new(arena, instance->problem, instance->settings->ndim, as_asked);
}

static const ModelPart ONE_MATRIX = {.set_up = set_up_matrix, .objective = matrix_objective};

// No constraint, least squares and SMACOF add nothing to what an objective does by itself.
static const ModelPart USUAL = {0};

Model model_for(const Settings *settings) {
  Model model = {{&ONE_MATRIX, &USUAL, &USUAL, &USUAL}};
  switch (settings->model) {
  case MODEL_PLAIN: break;
  case MODEL_UNFOLDING: model.parts[STRUCTURE] = &UNFOLDING_STRUCTURE; break;
  case MODEL_SPHERE: model.parts[CONSTRAINT] = &SPHERE_CONSTRAINT; break;
  case MODEL_CLASSICAL:
    model.parts[METHOD] = settings->fix ? &GOWER_METHOD : &CLASSICAL_METHOD;
    break;
  default: model.parts[STRUCTURE] = &THREE_WAY_STRUCTURE;
  }
  if (settings->constraints) model.parts[CONSTRAINT] = &LINEAR_CONSTRAINT;
  if (settings->fix)
    model.parts[CONSTRAINT] =
        settings->model == MODEL_UNFOLDING ? &EXTERNAL_CONSTRAINT : &FIXED_CONSTRAINT;
  if (loss_is_robust(settings)) model.parts[LOSS] = &ROBUST_LOSS;
  return model;
}

bool model_is_plain(Model model) {
  return model.parts[STRUCTURE] == &ONE_MATRIX && model.parts[CONSTRAINT] == &USUAL &&
         model.parts[LOSS] == &USUAL && model.parts[METHOD] == &USUAL;
}

bool model_holds_pairs(Model model) { return LAST_HOOK(model, holds_pairs); }
