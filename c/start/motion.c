#include "start/motion.h"

#include <math.h>

#include "core/linalg.h"
#include "fit/walk.h"
#include "start/moves.h"

enum { REORDERINGS = 8, HOPPINGS = 12, STEPS_PER_HOPPING = 3 }; // the first two at most
#define FIRST_HEIGHT 0.4 // at most; the rest must grow where it lowers stress

bool motion_init(Motion *motion, Start *start, const Problem *problem) {
  size_t nobj = (size_t)problem->pairs.nobj, size = nobj * (size_t)start->ndim, room = size + nobj;
  bool whole = problem == start->problem;
  MotionProgress *at =
      whole ? KEEP(start->notes, MotionProgress, 1) : NEW(start->scratch, MotionProgress, 1);
  double *memory =
      whole ? KEEP(start->notes, double, 4 * room) : NEW(start->scratch, double, 4 * room);
  Objective *objective = objective_new(start->scratch, problem, start->ndim + 1, false);
  if (!objective) return false;
  objective_set_dimensions(objective, start->ndim);
  *motion = (Motion){start,
                     objective,
                     nobj,
                     size,
                     memory,
                     memory + room,
                     memory + 2 * room,
                     memory + 3 * room,
                     sqrt(problem->norm / problem_mass(problem) / (2 * start->ndim)),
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
  for (size_t k = 0; k < map_size(objective); k++)
    motion->x[k] += motion->velocity[k] = momentum * motion->velocity[k] + motion->step[k];
}

static bool pauses_after_step(const Motion *motion) {
  motion->at->step++;
  return motion->pausable && start_pauses(motion->start, "annealing");
}

static void begin(const Motion *motion, Schedule schedule) {
  double *extra = motion->x + motion->size;
  zero_doubles(motion->velocity, map_size(motion->objective));
  for (size_t i = 0; schedule.height > 0 && i < motion->nobj; i++)
    extra[i] = 2 * MIN(schedule.height, FIRST_HEIGHT) * motion->spread *
               random_signed(motion->start->random);
}

static void kick(const Motion *motion, Schedule schedule, int step) {
  double size = motion->spread * (schedule.first_kick + (schedule.last_kick - schedule.first_kick) *
                                                            step / schedule.steps);
  for (size_t k = 0; size > 0 && k < motion->size; k++)
    motion->velocity[k] += size * random_signed(motion->start->random);
}

static void squeeze(const Motion *motion, Schedule schedule, int step) {
  size_t n = motion->nobj;
  double *extra = motion->x + motion->size;
  double allowed = schedule.height * motion->spread * (schedule.steps - step) / schedule.steps;
  double factor = fmin(1, allowed / sqrt(dot(extra, extra, n) / (double)n));
  add_scaled(motion->velocity + motion->size, factor - 1, extra, n);
  scale_by(extra, factor, n);
}

bool motion_run(const Motion *motion, Schedule schedule) {
  objective_set_dimensions(motion->objective, motion->start->ndim + (schedule.height > 0));
  if (!motion->at->step) begin(motion, schedule);
  for (int step = motion->at->step; step < schedule.steps; step++) {
    kick(motion, schedule, step);
    move(motion, schedule.momentum);
    if (schedule.height > 0) squeeze(motion, schedule, step);
    if (pauses_after_step(motion)) return false;
  }
  objective_set_dimensions(motion->objective, motion->start->ndim);
  motion->at->step = 0;
  return true;
}

bool motion_reorder(const Motion *motion) {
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
