#include "analysis/plan.h"

#include <math.h>

#include "analysis/sampling_check.h"
#include "base/limits.h"
#include "data/feature_source.h"
#include "fast/classical.h"
#include "fast/pilot.h"
#include "models/classical.h"
#include "pairs/view.h"
#include "parallel/parallel.h"

// An exact transformed stress needs all pairs sorted, which above so many objects takes longer than
// the whole landmark method.
enum { EXACT_TRANSFORMED = 2048 };
// So few pairs of new objects are fitted exactly in about the time of the landmark method.
enum { MOST_EXACT_NEW_PAIRS = 1 << 17 };
// Beyond this the threads share each pass well, and a fit for each would take much memory.
enum { MOST_PAIRS_SIDE_BY_SIDE = 1 << 19 };

// What rules out the landmark method before any value is seen, or NULL.
static const char *bar_to_landmarks(const Settings *settings, const Data *data, Model model,
                                    const Coordinates *given) {
  if (settings->model == MODEL_CLASSICAL && !settings->fix) {
    if (data->ndat < triangle_size(data->pairs.nobj)) return "pairs are missing";
    if (settings->ndim > MOST_LANDMARK_AXES) return "the dimensions are too many";
  } else if (!model_is_plain(model) && !adds_plainly(settings))
    return "that is for the plain model only";
  if (settings->fix && given->curve.count > 1 && loss_divides(settings))
    return "that has no such transformation";
  if (!has_landmark_method(settings))
    return settings->transform == TRANSFORM_RATIO ? "the weight power is too large"
                                                  : "that has no such transformation";
  if (settings->certify) return "--certify needs every pair";
  return is_triangle(&data->pairs) ? NULL : "most pairs are missing";
}

// Labels that cannot be matched are refused later, when the map is held.
static bool has_few_new_pairs(const Data *data, const Coordinates *given) {
  Arena scratch = {.error = &(Error){0}};
  const int *position = match_held(&scratch, &data->labels, given);
  int held = 0;
  for (int k = 0; position && k < data->pairs.nobj; k++) held += position[k] >= 0;
  arena_free(&scratch);
  return triangle_size(data->pairs.nobj) - triangle_size(held) <= MOST_EXACT_NEW_PAIRS;
}

static void choose_method(Plan *plan, const Settings *settings, const Data *data,
                          const Coordinates *given, Error *error) {
  int most_exact = settings->transform != TRANSFORM_RATIO ? EXACT_TRANSFORMED : MOST_LANDMARKS;
  if (plan->model.parts[METHOD]->closed_form) plan->method = METHOD_CLOSED_FORM;
  if (!settings->fast || settings->convert || plan->size.count <= triangle_size(most_exact)) return;
  if (adds_plainly(settings) && has_few_new_pairs(data, given)) return;
  if ((plan->why_all_pairs = bar_to_landmarks(settings, data, plan->model, given))) return;
  if (!sample_can_stand_for(data, settings, &plan->picking, error)) {
    plan->why_all_pairs = "a sample would miss pairs that matter";
    return;
  }
  if (settings->model == MODEL_CLASSICAL && fabs(log(plan->picking.unit)) > log(WIDEST))
    return; // the exact method refuses these units
  if (settings->resumes_exact_fit) {
    plan->why_all_pairs = "the checkpoint is that of an exact fit";
    return;
  }
  plan->method = METHOD_LANDMARKS;
  plan->starts.least = plan->starts.most = settings->starts;
}

// What to change so that the fit need not store its pairs, or NULL if it need not as it is.
static const char *hint_for_storing(const Plan *plan, const Settings *settings,
                                    const Coordinates *given) {
  if (settings->convert) return "give fewer objects";
  if (settings->weights) return "put the weights in the data's own file with --convert";
  if (model_holds_pairs(plan->model)) return "give fewer objects, since this model holds all pairs";
  if (plan->method == METHOD_LANDMARKS) return NULL;
  if (settings->transform != TRANSFORM_RATIO || (settings->fix && given && given->curve.count))
    return settings->fast || settings->fix
               ? "fit numerically, since this transformed fit holds all pairs"
               : "fit numerically, or give --fast, since an exact transformed fit holds "
                 "all pairs";
  if (settings->certify) return "leave out --certify, which holds all pairs";
  if (settings->init == INIT_ELEGANT || settings->init == INIT_FULL)
    return "choose another --init, since this one holds all pairs";
  return NULL;
}

// Stores the pairs if that fits and helps.
static void choose_storage(Plan *plan, const Settings *settings, const Pairs *pairs) {
  JobSize *size = &plan->size;
  if (!plan->hint && size->listed)
    plan->hint = "give --pairs no, since the result would list all pairs";
  bool may_stream = is_streamed(pairs) && !plan->hint;
  // The landmark method needs few of the pairs, and measures them in single precision. Its ranks
  // pick them from everywhere, so a partition would not help.
  size->streamed = may_stream && size->landmarks && (measure_behind(pairs) || size->other_ranks);
  plan->wanted = *size;
  size->streamed |= may_stream && !memory_allows(job_bytes(settings, *size));
  if (plan->hint && size->other_ranks && !size->listed) plan->hint = "use more nodes";
  if (!plan->hint) plan->hint = size->streamed ? "give fewer objects" : "give fewer pairs";
}

static void choose_workers(Plan *plan, const Settings *settings) {
  JobSize *size = &plan->size;
  if (size->count / (size_t)size->subjects > MOST_PAIRS_SIDE_BY_SIDE || size->other_ranks) return;
  // Counting the CPUs would add a fifth to a small fit.
  int threads = plan->starts.most > 1 ? parallel_threads() : 1;
  size->workers = plan->wanted.workers = MIN(plan->starts.most, threads);
  while (size->workers > 1 && !memory_allows(job_bytes(settings, *size))) size->workers--;
}

bool plan_make(Plan *plan, const Settings *settings, const Data *data, const Coordinates *given,
               size_t most_listed, Error *error) {
  *plan = (Plan){.model = model_for(settings),
                 .starts = start_schedule(settings, data),
                 .most_listed = most_listed,
                 .one_rank = reason_for_one_rank(settings, &data->pairs),
                 .size = job_size(data)};
  choose_method(plan, settings, data, given, error);
  plan->size.landmarks = plan->method == METHOD_LANDMARKS;
  plan->size.incomplete |= settings->fix && !plan->size.landmarks;
  plan->size.listed = !plan->size.landmarks && data->ndat <= most_listed ? data->ndat : 0;
  plan->holds_pairs = (plan->hint = hint_for_storing(plan, settings, given));
  choose_storage(plan, settings, &data->pairs);
  choose_workers(plan, settings);
  plan->bytes = job_bytes(settings, plan->size);
  return !failed(error);
}

bool plan_admit(const Plan *plan, Error *error) {
  return memory_admit(plan->bytes, plan->hint, error);
}

bool plan_store(const Plan *plan, Arena *arena, Pairs *pairs) {
  if (!plan_admit(plan, arena->error)) return false;
  if (!plan->size.streamed) return pairs_store(arena, pairs);
  return (plan->size.landmarks && measure_behind(pairs)) || views_prepare(arena, pairs);
}
