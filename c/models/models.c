#include <string.h>

#include "base/linalg.h"
#include "fit/walk.h"
#include "models/model.h"

#define EACH_MODEL(ROW)                                                                            \
  ROW(IDENTITY)                                                                                    \
  ROW(INDSCAL)                                                                                     \
  ROW(IDIOSCAL)                                                                                    \
  ROW(UNFOLDING)                                                                                   \
  ROW(SPHERE)                                                                                      \
  ROW(CLASSICAL)                                                                                   \
  ROW(LINE)                                                                                        \
  ROW(CONSTRAINED)                                                                                 \
  ROW(HUBER)                                                                                       \
  ROW(TUKEY)

#define DECLARE(name) extern const Model MODEL_FOR_##name;
#define LIST(name) &MODEL_FOR_##name,
EACH_MODEL(DECLARE)
static const Model *const MODELS[] = {EACH_MODEL(LIST)};

const Model *model_for(const Settings *settings) {
  static const Model PLAIN = {0};
  for (size_t k = 0; k < COUNT_OF(MODELS); k++)
    if (MODELS[k]->is_chosen(settings)) return MODELS[k];
  return &PLAIN;
}

bool model_refuses(const Settings *settings, bool refused, const char *what, const char *reason,
                   Error *error) {
  if (refused)
    fail_usage(error, "%s does not work with %s: %s", model_for(settings)->option, what, reason);
  return refused;
}

static bool has_option(const Model *model, const char *name) {
  for (const char *const *own = model->own_options; own && *own; own++)
    if (strcmp(*own, name) == 0) return true;
  return false;
}

static bool check_other(const Model *other, const Settings *settings, Error *error) {
  const Model *model = model_for(settings);
  if (other != model && other->is_chosen(settings))
    return fail_usage(error, "%s and %s are different models; keep one", model->option,
                      other->option);
  for (const char *const *own = other->own_options; own && *own; own++)
    if (settings_given(settings, *own) && !has_option(model, *own))
      return fail_usage(error, "--%s is for a model such as %s; add that, or leave it out", *own,
                        other->option);
  return true;
}

bool model_check(const Settings *settings, Error *error) {
  const Model *model = model_for(settings);
  for (size_t k = 0; k < COUNT_OF(MODELS); k++)
    if (!check_other(MODELS[k], settings, error)) return false;
  if (!model->option) return true;
  const char *plain_only = "that is for the plain model; keep one";
  return !model_refuses(settings, settings->fix, "--fix", plain_only, error) &&
         !model_refuses(settings, settings->certify, "--certify", plain_only, error) &&
         !model_refuses(settings, settings->loss == LOSS_SAMMON, "--loss sammon", plain_only,
                        error) &&
         !model_refuses(settings, settings->loss == LOSS_ELASTIC, "--loss elastic", plain_only,
                        error) &&
         !model_refuses(settings, settings->fast, "--fast",
                        "its quick method is for the plain model; leave it out", error) &&
         !model_refuses(settings, settings->convert && model->form != FORM_SQUARE, "--convert",
                        "a native file holds one square matrix; fit INPUT as it is", error) &&
         (!model->check || model->check(settings, error));
}

bool model_check_early(const Settings *settings, Error *error) {
  if (model_for(settings)->option) return model_check(settings, error);
  for (size_t k = 0; k < COUNT_OF(MODELS); k++)
    if (MODELS[k]->form != FORM_SQUARE && !check_other(MODELS[k], settings, error)) return false;
  return true;
}

Settings *settings_copy(Arena *arena, const Settings *settings) {
  Settings *copy = NEW(arena, Settings, 1);
  if (copy) *copy = *settings;
  return copy;
}

bool model_has_all_pairs(const ModelInstance *instance, const Data *data, Error *error) {
  size_t missing = triangle_size(data->pairs.nobj) - data->ndat;
  return !missing || fail(error,
                          "%s does not work with missing pairs, and the data lack %zu; give them, "
                          "or leave that option out",
                          instance->model->option, missing);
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
  if (!settings->xinit && !settings->fix)
    return principal_axes(solution->arena->error, solution->x, nobj, ndim, turn);
  if (settings->xinit) centre(solution->x, nobj, ndim);
  if (turn) set_identity(turn, ndim);
  return true;
}
