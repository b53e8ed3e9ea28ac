// A start that escapes local minima, by random kicks that die down and by an extra dimension that
// is squeezed away slowly; through it, objects can pass each other.
//
// Two rivals arrange the map as a whole. Many cheap searches on a summary of the data suit
// clusters; the classical start, kicked and squeezed, suits the rest. A last, low squeeze of the
// better one moves single objects and keeps the arrangement. On a line they are then moved one by
// one.
#include <math.h>

#include "base/linalg.h"
#include "fit/fit.h"
#include "fit/walk.h"
#include "start/annealer.h"
#include "start/coarsen.h"
#include "start/moves.h"

// The figures were chosen by trial on the benchmark's data and 15 other sets, trees and sparse
// graphs among them.
static const AnnealSchedule UNFOLD = {25, .momentum = 0.7}, COOL = {10, .momentum = 0.5},
                            HEAT = {60, .momentum = 0.95, .first_kick = 0.12, .last_kick = 0.03},
                            ON_COARSE = {50, .momentum = 0.9, .height = 1},
                            HIGH = {50, .momentum = 0.9, .height = 0.8},
                            LOW = {28, .momentum = 0.9, .height = 0.35};
enum { LEAST_GROUPS = 40, MOST_GROUPS = 128, TEAMS = 2, MOST_SEARCHES = 12 };
#define BLUR 0.1 // parts the members of a group

// Two teams search the summary side by side, each with random numbers of its own.
typedef struct {
  Start start;
  Random random;
  Motion motion;
  Fit fit;
  size_t searches;
  double least, *best;
} Team;

static void search_coarse(void *teams, int index) {
  Team *team = (Team *)teams + index;
  Fit *fit = &team->fit;
  for (size_t search = 0; search < team->searches; search++) {
    for (size_t k = 0; k < fit->size; k++) team->motion.x[k] = random_signed(&team->random);
    motion_run(&team->motion, ON_COARSE);
    for (fit_begin(fit, team->motion.x, false); fit->stop == STOP_RUNNING;) fit_advance(fit);
    if (fit->now.stress >= team->least) continue;
    team->least = fit->now.stress;
    copy_doubles(team->best, fit->now.x, fit->size);
  }
}

// The searches together cost about as much as a few dozen passes over all pairs.
static bool arrange_groups(Start *start, const Motion *fine) {
  size_t n = fine->nobj, groups = MIN(n, MIN(MOST_GROUPS, MAX(LEAST_GROUPS, n / 10)));
  size_t searches = MIN(MOST_SEARCHES, MAX(2, MAX(n * n / 200000, 5000 / (groups * groups))));
  CoarseProblem coarse;
  Team *teams = NEW(start->scratch, Team, TEAMS);
  if (!teams || !coarsen_problem(&coarse, start, (int)groups)) return false;
  for (Team *team = teams; team < teams + TEAMS; team++) {
    *team = (Team){.start = *start,
                   .searches = searches,
                   .least = INFINITY,
                   .best = NEW(start->scratch, double, groups *(size_t)start->ndim)};
    team->random = random_stream(random_below(start->random, SIZE_MAX), 0);
    team->start.random = &team->random;
    if (!motion_init(&team->motion, &team->start, &coarse.problem) ||
        !fit_init(&team->fit, start->scratch, team->motion.objective,
                  (StopCriteria){60, 1e-6, true}))
      return false;
  }
  parallel_if(chunk_count(start->problem->pairs.count) > 1, TEAMS, search_coarse, teams);
  const double *best = teams[teams[1].least < teams[0].least].best;
  for (size_t k = 0; k < fine->size; k++)
    fine->x[k] = best[k / n * groups + coarse.group[k % n]] +
                 BLUR * fine->spread * random_signed(start->random);
  return true;
}

static bool begin_at(const Motion *motion, StartMaker *make) {
  Start *start = motion->start;
  const Pairs *pairs = &start->problem->pairs;
  start->rough = true;
  if (!start_filled(start, make, motion->x)) return false;
  start->spanned = start->ndim; // the kicks fill every dimension
  scale_by(motion->x,
           best_scaling(pairs, pairs->delta, pairs->weight, motion->x, start->ndim).stress_scale,
           motion->size);
  return true;
}

enum {
  ARRANGING,
  UNFOLDING,
  BEGINNING_RIVAL,
  HEATING,
  SQUEEZING,
  COOLING,
  LAST_SQUEEZING,
  MOVING,
  STAGES
};

// The first rival waits in `first` while the second is made.
static bool run_stage(const Motion *motion, double *first) {
  Start *start = motion->start;
  switch (motion->at->stage) {
  case ARRANGING: // with most pairs missing there are no groups to summarise
    return most_are_missing(start->nobj, start->problem->ndat) ? begin_at(motion, start_pivot)
                                                               : arrange_groups(start, motion);
  case UNFOLDING:
    if (!motion_run(motion, UNFOLD)) return false;
    motion->at->rival = motion->at->stress;
    copy_doubles(first, motion->x, motion->size);
    return true;
  case BEGINNING_RIVAL: return begin_at(motion, start_torgerson);
  case HEATING: return motion_run(motion, HEAT);
  case SQUEEZING: return motion_run(motion, HIGH);
  case COOLING:
    if (!motion_run(motion, COOL)) return false;
    if (motion->at->stress > motion->at->rival) copy_doubles(motion->x, first, motion->size);
    return true;
  case LAST_SQUEEZING: return motion_run(motion, LOW);
  default: return start->ndim > 1 || motion_reorder(motion);
  }
}

bool start_anneal(Start *start, double *x) {
  Motion motion;
  if (!motion_init(&motion, start, start->problem)) return false;
  while (motion.at->stage < STAGES && run_stage(&motion, x)) motion.at->stage++;
  start->passes += motion.objective->passes;
  if (motion.at->stage < STAGES) return false;
  copy_doubles(x, motion.x, motion.size);
  return join_equal_objects(start, motion.spread, x);
}
