#include "analysis/analysis.h"

#include "analysis/given.h"
#include "analysis/hash.h"
#include "analysis/outcome.h"
#include "analysis/sampled.h"
#include "analysis/snapshot.h"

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

bool analysis_plan(Plan *plan, Arena *arena, Data *data, const Settings *settings,
                   Coordinates *given, size_t most_listed) {
  Model model = model_for(settings);
  // Pruning would list all pairs of the new objects, of which the landmark method needs few.
  const char *why_all_pairs = NULL;
  if (settings->fast && adds_plainly(settings)) {
    if (!plan_make(plan, settings, data, given, most_listed, arena->error)) return false;
    if (plan->method == METHOD_LANDMARKS) return true;
    why_all_pairs = plan->why_all_pairs;
  }
  for (const ModelPart **part = model.parts; part < model.parts + PARTS; part++)
    if ((*part)->prune && !(*part)->prune(arena, data, settings, given)) return false;
  if (!plan_make(plan, settings, data, given, most_listed, arena->error)) return false;
  if (plan->why_all_pairs && why_all_pairs) plan->why_all_pairs = why_all_pairs;
  return true;
}

bool analysis_init(Analysis *analysis, const Plan *plan, Arena *arena, Data *data,
                   const Settings *settings, const Coordinates *given, const Observer *observer) {
  Model model = plan->model;
  *analysis = (Analysis){.plan = plan, .arena = arena, .settings = settings, .data = data};
  analysis->instance = (ModelInstance){model, settings, &analysis->problem, .eps_factor = 1};
  if (!plan_store(plan, arena, &data->pairs)) return false;
  if (plan->method == METHOD_LANDMARKS) return sampled_init(analysis, given, observer);
  double *x = NULL;
  if (LAST_HOOK(model, hold)) {
    if (!LAST_HOOK(model, hold)(&analysis->instance, arena, data, given))
      return fail_at(arena->error, "%s", settings->fix);
  } else if (given && !(x = arrange_start(arena, data, given, settings->ndim)))
    return fail_at(arena->error, "%s", settings->xinit);
  analysis->method = &EXACT;
  if (settings->checkpoint) analysis->state.data = hash_model_data(data);
  for (const ModelPart **part = model.parts; part < model.parts + PARTS; part++)
    if ((*part)->set_up && !(*part)->set_up(&analysis->instance, arena, data)) return false;
  analysis->state.revision = analysis->instance.revision;
  return search_init(&analysis->search, arena, &analysis->instance, plan, x,
                     x && given->transformed, observer) &&
         (!settings->checkpoint || snapshot_init(analysis));
}
