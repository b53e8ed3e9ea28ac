#include "analysis/schedule.h"

#include <math.h>

// In objects. Above the first a landmark start is worth its cost, and above the second it is the
// best single start.
enum { LANDMARKS_HELP = 256, LANDMARKS_LEAD = 400 };
enum { LEAST_AGREEMENT = 5 };
#define FINISHING_EPS 1e-6 // of a landmark start that is the only one
#define LARGEST_POWER 4    // of the weights, for single precision

bool has_landmark_method(const Settings *settings) {
  bool tertiary = settings->ordinal && settings->ties == TIES_TERTIARY;
  return (settings->transform == TRANSFORM_RATIO || !(tertiary || loss_divides(settings))) &&
         !(fabs(settings->weight_power) > LARGEST_POWER);
}

// Numerical starts of free points are cheaper and meet more minima, except on a line, where each
// reorders the objects.
static double starts_factor(const StartSchedule *schedule) {
  const Settings *settings = schedule->settings;
  if (settings->transform != TRANSFORM_RATIO || !model_is_plain(schedule->model)) return 1;
  return settings->ndim > 1 ? 2 : 0.5;
}

// Those before the slow ones begin: 22 for 50 objects, and 8 for 400 or more.
static int quick_starts(const StartSchedule *schedule) {
  return (int)(starts_factor(schedule) * 160 / sqrt(MIN(MAX(schedule->size, 16), LANDMARKS_LEAD)));
}

// Tiny tables get slow starts too: they cost little, and often have a narrow best minimum. Beyond
// 400 objects the number falls, to one at about 800.
static int usual_starts(const StartSchedule *schedule) {
  int size = schedule->size, quick = quick_starts(schedule);
  bool transformed = schedule->settings->transform != TRANSFORM_RATIO &&
                     schedule->model.parts[STRUCTURE]->form == FORM_SQUARE;
  if (size <= LANDMARKS_LEAD) return transformed ? MAX(quick, 1100 / MAX(size, 18)) : quick;
  double shrink = (double)LANDMARKS_LEAD / size;
  return MAX(1, (int)(quick * shrink * shrink * (transformed ? 1 : shrink)));
}

StartSchedule start_schedule(const Settings *settings, const Data *data) {
  Model model = model_for(settings);
  bool square = model.parts[STRUCTURE]->form == FORM_SQUARE,
       closed_form = model.parts[METHOD]->closed_form;
  StartSchedule schedule = {
      settings->starts,
      settings->starts,
      .criteria = {closed_form ? 0 : settings->itmax, settings->eps, settings->accelerate},
      .settings = settings,
      .model = model,
      .nobj = data->pairs.nobj,
      .ndat = data->subjects ? 0 : data->ndat,
      .fast = settings->fast && !settings->fix && !closed_form,
      .free_points = square && !model.parts[CONSTRAINT]->objective,
      .size = square ? data->pairs.nobj : (int)sqrt(2.0 * (double)data->ndat)};
  for (int k = 0; data->subjects && k < data->subject_names.count; k++)
    schedule.ndat = MAX(schedule.ndat, data->subjects[k].ndat);
  if (!schedule.fast) return schedule;
  int usual = usual_starts(&schedule);
  schedule.least = MAX(usual, settings->starts);
  schedule.most = MAX(2 * usual - 2, schedule.least);
  schedule.round = MAX(2, usual / 8 * 2);
  schedule.enough = MAX(LEAST_AGREEMENT, usual / 4);
  schedule.rough = schedule.most > 1;
  if (!schedule.rough && model_is_plain(model) &&
      scheduled_start(&schedule, 0).origin == FROM_LANDMARKS && !settings_given(settings, "eps") &&
      !settings->certify)
    schedule.criteria.eps = FINISHING_EPS;
  return schedule;
}

// A start that is led by the data. With most pairs missing, or on a line, random ones need its
// help.
static ScheduledStart informed_start(const StartSchedule *schedule, int index) {
  int nobj = schedule->nobj;
  if (LAST_HOOK(schedule->model, start))
    return (ScheduledStart){index ? FROM_KICKS : FROM_INIT, INIT_TORGERSON, .related = true};
  bool landmarks = has_landmark_method(schedule->settings) && !has_spline(schedule->settings) &&
                   !is_better_listed(nobj, schedule->ndat) &&
                   nobj > (index ? LANDMARKS_HELP : LANDMARKS_LEAD);
  // With most pairs missing no other start succeeds, and these differ in their random pivots.
  bool related = !most_are_missing(nobj, schedule->ndat);
  Init init = index                                    ? INIT_ANNEAL
              : most_are_missing(nobj, schedule->ndat) ? INIT_PIVOT
                                                       : INIT_TORGERSON;
  return (ScheduledStart){landmarks ? FROM_LANDMARKS : FROM_INIT, init, .related = related};
}

static ScheduledStart independent_start(const StartSchedule *schedule, int index) {
  // Annealing knows one matrix only, so other models are kicked themselves, or start at random.
  if (!schedule->free_points)
    return (ScheduledStart){index % 4 == 3 ? FROM_INIT : FROM_KICKS, INIT_RANDOM, .related = false};
  Annealing quick = index % 3 == 2 ? ANNEAL_FLAT : ANNEAL_SQUEEZED;
  return (ScheduledStart){FROM_INDEPENDENT, INIT_RANDOM,
                          index < quick_starts(schedule) ? quick : ANNEAL_SLOW, false};
}

ScheduledStart scheduled_start(const StartSchedule *schedule, int index) {
  int nobj = schedule->nobj;
  if (schedule->fast) {
    bool needed = most_are_missing(nobj, schedule->ndat) || schedule->settings->ndim == 1 ||
                  nobj > LANDMARKS_LEAD;
    int every = needed ? 2 : nobj > LANDMARKS_HELP ? 4 : 24;
    if (LAST_HOOK(schedule->model, start)) every = 4;
    return (index % every ? independent_start : informed_start)(schedule, index);
  }
  Init init = schedule->settings->init;
  // Seeds of --init anneal tend to one map, so every other start is made in another way.
  if (init == INIT_ANNEAL && index % 2) return independent_start(schedule, index);
  if (index && init != INIT_ANNEAL && init != INIT_PIVOT) init = INIT_RANDOM;
  return (ScheduledStart){FROM_INIT, init, .related = init == INIT_ANNEAL};
}
