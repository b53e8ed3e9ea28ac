// A start that escapes local minima, by random kicks that die down and by an extra dimension that
// is squeezed away slowly; through it, objects can pass each other.
//
// Two rivals arrange the map as a whole. Many cheap searches on a summary of the data suit
// clusters; the classical start, kicked and squeezed, suits the rest. A last, low squeeze of the
// better one moves single objects and keeps the arrangement. On a line they are then moved one by
// one.
#include <math.h>

#include "core/linalg.h"
#include "fit/fit.h"
#include "fit/walk.h"
#include "start/moves.h"
#include "start/summary.h"

// Sizes are shares of a typical coordinate difference. The figures were chosen by trial on the
// benchmark's data and 15 other sets, trees and sparse graphs among them.
typedef struct {
  int steps;
  double momentum, first_kick, last_kick;
} Schedule;

typedef struct {
  int steps;
  double height; // that the extra dimension may have at first
} Squeeze;

static const Schedule UNFOLD = {25, 0.7, 0, 0}, HEAT = {60, 0.95, 0.12, 0.03},
                      COOL = {10, 0.5, 0, 0};
static const Squeeze ON_SUMMARY = {50, 1}, HIGH = {50, 0.8}, LOW = {28, 0.35};
enum { LEAST_GROUPS = 40, MOST_GROUPS = 128, TEAMS = 2, MOST_SEARCHES = 12 };
enum { REORDERINGS = 8, HOPPINGS = 12, STEPS_PER_HOPPING = 3 }; // the first two at most
#define SQUEEZE_MOMENTUM 0.9
#define FIRST_HEIGHT 0.4 // at most; the rest must grow where it lowers stress
#define BLUR 0.1         // parts the members of a group

typedef struct {
  int stage, step;
  bool exact;           // the objective's
  double stress, rival; // before the last step; and that of the first rival
} Progress;

// Plain steps with momentum.
typedef struct {
  Start *start;
  Objective *objective;
  size_t nobj, size; // of the map itself; the arrays have room for one dimension more
  double *x, *pull, *step, *velocity;
  double spread; // a typical coordinate difference
  Progress *at;
  bool pausable;
} Motion;

// Only the motion of the whole problem is long enough to pause.
static bool motion_init(Motion *motion, Start *start, const Problem *problem) {
  size_t nobj = (size_t)problem->pairs.nobj, size = nobj * (size_t)start->ndim, room = size + nobj;
  bool whole = problem == start->problem;
  Progress *at = whole ? KEEP(start->notes, Progress, 1) : NEW(start->scratch, Progress, 1);
  double *memory =
      whole ? KEEP(start->notes, double, 4 * room) : NEW(start->scratch, double, 4 * room);
  Objective *objective = objective_new(start->scratch, problem, start->ndim + 1, false);
  if (!objective) return false;
  objective_set_dimensions(objective, start->ndim);
  const Pairs *pairs = &problem->pairs;
  double weight = pairs->weight ? total_of(pairs, pairs->weight) : (double)pairs->count;
  *motion = (Motion){start,
                     objective,
                     nobj,
                     size,
                     memory,
                     memory + room,
                     memory + 2 * room,
                     memory + 3 * room,
                     sqrt(problem->norm / weight / (2 * start->ndim)),
                     at,
                     whole};
  return true;
}

static void move(const Motion *motion, double momentum) {
  Objective *objective = motion->objective;
  objective->exact = motion->at->exact;
  motion->at->stress = objective_evaluate(objective, motion->x, false, motion->pull);
  motion->at->exact = motion->at->stress < LEAST_INFERRED;
  laplacian_solve(&objective->laplacian, motion->pull, motion->step, ROUGH_TOLERANCE);
  for (size_t k = 0; k < motion->nobj * (size_t)objective->ndim; k++)
    motion->x[k] += motion->velocity[k] = momentum * motion->velocity[k] + motion->step[k];
}

static bool pauses_after_step(const Motion *motion) {
  motion->at->step++;
  return motion->pausable && start_pauses(motion->start, "annealing");
}

static bool shake(const Motion *motion, Schedule schedule) {
  if (!motion->at->step) zero_doubles(motion->velocity, motion->size);
  for (int step = motion->at->step; step < schedule.steps; step++) {
    double kick =
        motion->spread *
        (schedule.first_kick + (schedule.last_kick - schedule.first_kick) * step / schedule.steps);
    for (size_t k = 0; kick > 0 && k < motion->size; k++)
      motion->velocity[k] += kick * random_signed(motion->start->random);
    move(motion, schedule.momentum);
    if (pauses_after_step(motion)) return false;
  }
  motion->at->step = 0;
  return true;
}

static bool squeeze(const Motion *motion, Squeeze plan) {
  Start *start = motion->start;
  size_t n = motion->nobj;
  double *extra = motion->x + motion->size, height = plan.height * motion->spread;
  objective_set_dimensions(motion->objective, start->ndim + 1);
  if (!motion->at->step) zero_doubles(motion->velocity, motion->size + n);
  for (size_t i = 0; !motion->at->step && i < n; i++)
    extra[i] = 2 * MIN(plan.height, FIRST_HEIGHT) * motion->spread * random_signed(start->random);
  for (int left = plan.steps - motion->at->step; left > 0; left--) {
    move(motion, SQUEEZE_MOMENTUM);
    double factor = fmin(1, height * left / plan.steps / sqrt(dot(extra, extra, n) / (double)n));
    add_scaled(motion->velocity + motion->size, factor - 1, extra, n);
    scale_by(extra, factor, n);
    if (pauses_after_step(motion)) return false;
  }
  objective_set_dimensions(motion->objective, start->ndim);
  motion->at->step = 0;
  return true;
}

// Two teams search the summary side by side, each with random numbers of its own.
typedef struct {
  Start start;
  Random random;
  Motion motion;
  Fit fit;
  size_t searches;
  double least, *best;
} Team;

static void search_summary(void *teams, int index) {
  Team *team = (Team *)teams + index;
  Fit *fit = &team->fit;
  for (size_t search = 0; search < team->searches; search++) {
    for (size_t k = 0; k < fit->size; k++) team->motion.x[k] = random_signed(&team->random);
    squeeze(&team->motion, ON_SUMMARY);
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
  Summary summary;
  Team *teams = NEW(start->scratch, Team, TEAMS);
  if (!teams || !summarise(&summary, start, (int)groups)) return false;
  for (Team *team = teams; team < teams + TEAMS; team++) {
    *team = (Team){.start = *start,
                   .searches = searches,
                   .least = INFINITY,
                   .best = NEW(start->scratch, double, groups *(size_t)start->ndim)};
    team->random = random_stream(random_below(start->random, SIZE_MAX), 0);
    team->start.random = &team->random;
    if (!motion_init(&team->motion, &team->start, &summary.problem) ||
        !fit_init(&team->fit, start->scratch, team->motion.objective, (Rules){60, 1e-6, true}))
      return false;
  }
  parallel_if(chunk_count(start->problem->pairs.count) > 1, TEAMS, search_summary, teams);
  const double *best = teams[teams[1].least < teams[0].least].best;
  for (size_t k = 0; k < fine->size; k++)
    fine->x[k] = best[k / n * groups + summary.group[k % n]] +
                 BLUR * fine->spread * random_signed(start->random);
  return true;
}

static bool begin_at(const Motion *motion, Init init) {
  Start *start = motion->start;
  const Pairs *pairs = &start->problem->pairs;
  start->rough = true;
  if (!start_make(start, init, motion->x)) return false;
  start->spanned = start->ndim; // the kicks fill every dimension
  scale_by(motion->x,
           best_scaling(pairs, pairs->delta, pairs->weight, motion->x, start->ndim).stress_scale,
           motion->size);
  return true;
}

static bool move_singly(const Motion *motion) {
  const Pairs *pairs = &motion->start->problem->pairs;
  bool plain = is_triangle(pairs) && !pairs->weight, moved;
  while (motion->at->step < (plain ? REORDERINGS : HOPPINGS)) {
    for (int k = 0; !plain && k < STEPS_PER_HOPPING; k++) move(motion, 0);
    if (!(plain ? reorder_line : hop_on_line)(motion->start, motion->x, &moved)) return false;
    if (!moved) break;
    if (pauses_after_step(motion)) return false;
  }
  return true;
}

enum {
  ARRANGING,
  UNFOLDING,
  BEGINNING_RIVAL,
  HEATING,
  SQUEEZING,
  COOLING,
  SETTLING,
  MOVING,
  STAGES
};

// The first rival waits in `first` while the second is made.
static bool run_stage(const Motion *motion, double *first) {
  Start *start = motion->start;
  switch (motion->at->stage) {
  case ARRANGING: // with most pairs missing there are no groups to summarise
    return most_are_missing(start->nobj, start->problem->ndat) ? begin_at(motion, INIT_PIVOT)
                                                               : arrange_groups(start, motion);
  case UNFOLDING:
    if (!shake(motion, UNFOLD)) return false;
    motion->at->rival = motion->at->stress;
    copy_doubles(first, motion->x, motion->size);
    return true;
  case BEGINNING_RIVAL: return begin_at(motion, INIT_TORGERSON);
  case HEATING: return shake(motion, HEAT);
  case SQUEEZING: return squeeze(motion, HIGH);
  case COOLING:
    if (!shake(motion, COOL)) return false;
    if (motion->at->stress > motion->at->rival) copy_doubles(motion->x, first, motion->size);
    return true;
  case SETTLING: return squeeze(motion, LOW);
  default: return start->ndim > 1 || move_singly(motion);
  }
}

bool start_anneal(Start *start, double *x) {
  Motion motion;
  if (!motion_init(&motion, start, start->problem)) return false;
  while (motion.at->stage < STAGES && run_stage(&motion, x)) motion.at->stage++;
  start->passes += motion.objective->passes;
  if (motion.at->stage < STAGES) return false;
  copy_doubles(x, motion.x, motion.size);
  return true;
}
