#include "analysis/analysis.h"

#include <math.h>

#include "analysis/given.h"
#include "analysis/hash.h"
#include "analysis/outcome.h"
#include "analysis/sampled.h"
#include "analysis/snapshot.h"
#include "analysis/storage.h"

static bool check_dimensions(const Data *data, const Settings *settings, Error *error) {
  int nobj = data->pairs.nobj;
  bool typed = settings_given(settings, "ndim") && !settings_given(&data->stored, "ndim");
  return settings->ndim < nobj ||
         (typed ? fail_usage : fail)(
             error, "ndim is %d, but %d objects span at most n - 1 = %d; give a smaller --ndim",
             settings->ndim, nobj, nobj - 1);
}

// Each of its iterations costs n³, and it needs thousands.
static bool check_full_start(Arena *arena, Data *data, const Settings *settings) {
  enum { SLOW_FROM = 300, MOST = 1000 };
  int nobj = data->pairs.nobj;
  if (settings->init != INIT_FULL || nobj < SLOW_FROM) return true;
  if (nobj > MOST)
    return fail(
        arena->error,
        "--init full is impractical for %d objects, since each iteration costs n^3; its limit "
        "is %d. Choose another --init",
        nobj, MOST);
  return warnings_add(arena, &data->warnings, "slow_start",
                      "--init full may take minutes for %d objects, since each iteration "
                      "costs n^3; other starts are far quicker",
                      nobj);
}

static bool has_weights(const Data *data) {
  for (int k = 0; k < data->subject_names.count; k++)
    if (data->subjects[k].pairs.weight) return true;
  return data->pairs.weight;
}

static void warn_of_settings(Arena *arena, Data *data, const Settings *settings) {
  if (has_weights(data) && !settings_given(settings, "weighted"))
    warnings_add(arena, &data->warnings, "weights_unused",
                 "the data has weights that go unused; give --weighted to use them");
  if (!has_weights(data) && settings->weighted && isnan(settings->weight_power))
    warnings_add(arena, &data->warnings, "weights_absent",
                 "the data has no weights, so all are 1; see --weights and --weight-power");
  if ((settings_given(settings, "spline-degree") || settings_given(settings, "spline-knots")) &&
      settings->transform != TRANSFORM_SPLINE)
    warnings_add(arena, &data->warnings, "spline_unused",
                 "the spline's settings go unused; give --transform spline to use them");
  if (most_are_missing(data->pairs.nobj, data->ndat) && !settings_given(settings, "init") &&
      !settings->xinit && !settings->fix && !settings->fast && !data->nrow)
    warnings_add(arena, &data->warnings, "mostly_missing",
                 "most pairs are missing, and the Torgerson start gives them all the mean; try "
                 "--init pivot");
}

static bool start_search(Analysis *analysis) { return search_start(&analysis->search); }
static bool run_search(Analysis *analysis) { return search_run(&analysis->search); }
static void free_search(Analysis *analysis) { search_free(&analysis->search); }

static Standing search_standing(const Analysis *analysis) {
  const Search *search = &analysis->search;
  const Attempt *leader = search_leader(search);
  return (Standing){search_is_finished(search), leader, leader ? leader->niter : 0,
                    search_passes(search)};
}

static const Method EXACT = {start_search,     run_search,     search_standing, snapshot_take,
                             snapshot_restore, outcome_result, free_search};

bool analysis_init(Analysis *analysis, Arena *arena, Data *data, const Settings *settings,
                   const Coordinates *given, size_t most_pairs, const Observer *observer) {
  *analysis = (Analysis){.arena = arena, .settings = settings, .data = data};
  Model model = model_for(settings);
  analysis->instance = (ModelInstance){model, settings, &analysis->problem, .eps_factor = 1};
  Coordinates pruned;
  if (given) pruned = *given, given = &pruned;
  for (const ModelPart **part = model.parts; part < model.parts + PARTS; part++)
    if ((*part)->prune && !(*part)->prune(arena, data, settings, given ? &pruned : NULL))
      return false;
  JobSize size = job_size(data, most_pairs);
  size.model_holds_pairs = model_holds_pairs(model);
  size.sampled = sampling_suits(data, settings);
  size.follows_curve = settings->fix && given && given->curve.count;
  if (!check_dimensions(data, settings, arena->error) || !check_full_start(arena, data, settings) ||
      !choose_storage(arena, &data->pairs, settings, size))
    return false;
  double *x = NULL;
  if (LAST_HOOK(model, hold)) {
    if (!LAST_HOOK(model, hold)(&analysis->instance, arena, data, given))
      return fail_at(arena->error, "%s", settings->fix);
  } else if (given && !(x = arrange_start(arena, data, given, settings->ndim)))
    return fail_at(arena->error, "%s", settings->xinit);
  warn_of_settings(arena, data, settings);
  if (!sampled_init(analysis, observer) || analysis->method) return !failed(arena->error);
  analysis->method = &EXACT;
  if (size.sampled && !choose_storage(arena, &data->pairs, settings, job_size(data, most_pairs)))
    return false;
  StartSchedule schedule = start_schedule(settings, data);
  if (settings->checkpoint) analysis->state.data = hash_model_data(data);
  for (const ModelPart **part = model.parts; part < model.parts + PARTS; part++)
    if ((*part)->set_up && !(*part)->set_up(&analysis->instance, arena, data)) return false;
  analysis->state.revision = analysis->instance.revision;
  return search_init(&analysis->search, arena, &analysis->instance, schedule, x,
                     x && given->transformed, observer) &&
         (!settings->checkpoint || snapshot_init(analysis));
}
