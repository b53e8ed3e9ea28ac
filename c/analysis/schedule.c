#include "analysis/schedule.h"

#include <math.h>

// In objects. Above the first a landmark start is worth its cost, and above the second it is the
// best single start.
enum { LANDMARKS_HELP = 256, LANDMARKS_LEAD = 400 };
enum { LEAST_AGREEMENT = 5 };
#define FINISHING_EPS 1e-6 // of a landmark start that is the only one
#define LARGEST_POWER 4    // of the weights, for single precision

bool has_landmark_method(const Settings *settings) {
  bool ordinal = settings->ordinal && settings->ties != TIES_TERTIARY && !settings->loss;
  return (ordinal || settings->transform == TRANSFORM_RATIO) && !settings->fix &&
         !(fabs(settings->weight_power) > LARGEST_POWER);
}

static bool is_fast_search(const Problem *problem) {
  return problem->settings->fast && !problem->held;
}

// Numerical starts are cheaper and meet more minima, except on a line, where each reorders the
// objects.
static double starts_factor(const Problem *problem) {
  return problem->transformed ? 1 : problem->settings->ndim > 1 ? 2 : 0.5;
}

// Those before the slow ones begin: 22 for 50 objects, and 8 for 400 or more.
static int quick_starts(const Problem *problem) {
  return (int)(starts_factor(problem) * 160 /
               sqrt(MIN(MAX(problem->pairs.nobj, 16), LANDMARKS_LEAD)));
}

// Tiny tables get slow starts too: they cost little, and often have a narrow best minimum. Beyond
// 400 objects the number falls, to one at about 800.
static int usual_starts(const Problem *problem) {
  int nobj = problem->pairs.nobj, quick = quick_starts(problem);
  if (nobj <= LANDMARKS_LEAD)
    return problem->transformed ? MAX(quick, 1100 / MAX(nobj, 18)) : quick;
  double shrink = (double)LANDMARKS_LEAD / nobj;
  return MAX(1, (int)(quick * shrink * shrink * (problem->transformed ? 1 : shrink)));
}

StartSchedule start_schedule(const Problem *problem) {
  const Settings *settings = problem->settings;
  StartSchedule schedule = {settings->starts, settings->starts,
                            .criteria = {settings->itmax, settings->eps, settings->accelerate}};
  if (!is_fast_search(problem)) return schedule;
  int usual = usual_starts(problem);
  schedule.least = MAX(usual, settings->starts);
  schedule.most = MAX(2 * usual - 2, schedule.least);
  schedule.round = MAX(2, usual / 8 * 2);
  schedule.enough = MAX(LEAST_AGREEMENT, usual / 4);
  schedule.rough = schedule.most > 1;
  if (!schedule.rough && scheduled_start(problem, 0).origin == FROM_LANDMARKS &&
      !settings_given(settings, "eps") && !settings->certify)
    schedule.criteria.eps = FINISHING_EPS;
  return schedule;
}

// A start that is led by the data. With most pairs missing, or on a line, random ones need its
// help.
static ScheduledStart informed_start(const Problem *problem, int index) {
  int nobj = problem->pairs.nobj;
  bool landmarks = has_landmark_method(problem->settings) && is_triangle(&problem->pairs) &&
                   nobj > (index ? LANDMARKS_HELP : LANDMARKS_LEAD);
  Init init = index                                   ? INIT_ANNEAL
              : most_are_missing(nobj, problem->ndat) ? INIT_PIVOT
                                                      : INIT_TORGERSON;
  return (ScheduledStart){landmarks ? FROM_LANDMARKS : FROM_INIT, init, .related = true};
}

static ScheduledStart independent_start(const Problem *problem, int index) {
  Annealing quick = index % 3 == 2 ? ANNEAL_FLAT : ANNEAL_SQUEEZED;
  return (ScheduledStart){FROM_INDEPENDENT, INIT_RANDOM,
                          index < quick_starts(problem) ? quick : ANNEAL_SLOW, false};
}

ScheduledStart scheduled_start(const Problem *problem, int index) {
  int nobj = problem->pairs.nobj;
  bool sparse = most_are_missing(nobj, problem->ndat);
  if (is_fast_search(problem)) {
    bool needed = sparse || problem->settings->ndim == 1 || nobj > LANDMARKS_LEAD;
    int every = needed ? 2 : nobj > LANDMARKS_HELP ? 4 : 24;
    return (index % every ? independent_start : informed_start)(problem, index);
  }
  Init init = problem->settings->init;
  // Seeds of --init anneal tend to one map, so every other start is made in another way.
  if (init == INIT_ANNEAL && index % 2) return independent_start(problem, index);
  if (index && init != INIT_ANNEAL && init != INIT_PIVOT) init = INIT_RANDOM;
  return (ScheduledStart){FROM_INIT, init, .related = init == INIT_ANNEAL};
}
