#include "analysis/review.h"

#include <math.h>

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

static void note_unused(Arena *arena, Data *data, bool unused, const char *option,
                        const char *why) {
  if (unused)
    warnings_add(arena, &data->warnings, "option_unused", "--%s goes unused, since %s", option,
                 why);
}

// Those that no fit of the model could use are refused sooner, in models/refusals.c.
static void warn_of_unused(const Plan *plan, Arena *arena, Data *data, const Settings *settings) {
  const Settings usual = settings_default();
  if (plan->method == METHOD_LANDMARKS) {
    const char *why = "--fast maps so many objects by landmarks, in stages of its own; for exact "
                      "iterations, give its result as --xinit and leave out --fast";
    note_unused(arena, data, settings->itmax != usual.itmax, "itmax", why);
    note_unused(arena, data, settings->eps != usual.eps, "eps", why);
    note_unused(arena, data, settings->verbose, "verbose", why);
  }
  bool closed_form = plan->method == METHOD_CLOSED_FORM;
  if (!closed_form && !(settings->fix && plan->model.parts[STRUCTURE]->form == FORM_SQUARE)) return;
  const char *why =
      closed_form ? "classical scaling takes the dissimilarities as they are; leave it out"
                  : "new objects take the transformation of the map that is held; leave it out";
  bool spline = settings->transform == TRANSFORM_SPLINE;
  note_unused(arena, data, settings->ties != data->stored.ties, "ties", why);
  note_unused(arena, data,
              !isnan(settings->tie_tolerance) &&
                  settings->tie_tolerance != data->stored.tie_tolerance,
              "tie-tolerance", why);
  note_unused(arena, data, spline && settings->spline_degree != data->stored.spline_degree,
              "spline-degree", why);
  note_unused(arena, data, spline && settings->spline_knots != data->stored.spline_knots,
              "spline-knots", why);
}

bool review_plan(const Plan *plan, Arena *arena, Data *data, const Settings *settings) {
  if (!check_dimensions(data, settings, arena->error) || !check_full_start(arena, data, settings) ||
      !plan_admit(plan, arena->error))
    return false;
  warn_of_settings(arena, data, settings);
  warn_of_unused(plan, arena, data, settings);
  // The result keeps this, so it must not tell of this run's memory.
  if (plan->why_all_pairs)
    warnings_add(
        arena, &data->warnings, "all_pairs",
        "--fast cannot use its landmark method, since %s; so all %zu pairs will be stored%s, "
        "and time and memory grow with their number",
        plan->why_all_pairs, data->ndat, plan->holds_pairs ? "" : " if they fit");
  return !failed(arena->error);
}
