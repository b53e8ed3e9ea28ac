#include "start/annealer.h"

#include <math.h>

#include "base/linalg.h"
#include "fit/walk.h"
#include "start/moves.h"

enum { REORDERINGS = 8, RELOCATIONS = 12, STEPS_PER_RELOCATION = 3 }; // the first two at most
#define FIRST_HEIGHT 0.4 // at most; the rest must grow where it lowers stress

bool motion_init(Motion *motion, Start *start, const Problem *problem) {
  size_t nobj = (size_t)problem->pairs.nobj, size = nobj * (size_t)start->ndim, room = size + nobj;
  bool whole = problem == start->problem;
  MotionProgress *at =
      whole ? RESUMABLE(start->resume, MotionProgress, 1) : NEW(start->scratch, MotionProgress, 1);
  double *memory =
      whole ? RESUMABLE(start->resume, double, 4 * room) : NEW(start->scratch, double, 4 * room);
  Objective *objective = objective_new(start->scratch, problem, start->ndim + 1, false);
  if (!objective) return false;
  objective_set_dimensions(objective, start->ndim);
  *motion = (Motion){.start = start,
                     .objective = objective,
                     .nobj = nobj,
                     .size = size,
                     .x = memory,
                     .neg_grad = memory + room,
                     .step = memory + 2 * room,
                     .velocity = memory + 3 * room,
                     .spread = sqrt(problem->norm / problem_mass(problem) / (2 * start->ndim)),
                     .at = at,
                     .pausable = whole};
  return true;
}

// They are those of stress whatever the loss, so that they keep the size of the dissimilarities.
bool motion_add_disparities(Motion *motion) {
  Arena *arena = motion->start->scratch;
  Settings *settings = NEW(arena, Settings, 1);
  Problem *problem = NEW(arena, Problem, 1);
  motion->disparities = NEW(arena, Disparities, 1);
  motion->target = NEW(arena, double, motion->start->problem->pairs.count);
  if (!motion->target) return false;
  *problem = *motion->start->problem, *settings = *problem->settings;
  settings->loss = LOSS_STRESS;
  problem->settings = settings, problem->norm = problem->squares;
  return disparities_init(motion->disparities, arena, problem, motion->start->ndim + 1);
}

static void refit(const Motion *motion) {
  Disparities *disparities = motion->disparities;
  const Pairs *pairs = &motion->start->problem->pairs, *sorted = disparities->sweep.pairs;
  disparities_fit(disparities, motion->x, motion->objective->ndim);
  if (sorted->ranks.last) zero_doubles(motion->target, pairs->count);
  Span own = own_partition(sorted);
  bool triangle = is_triangle(pairs);
  for (size_t k = own.first; k < own.end; k++) {
    Pair pair = pair_after(sorted, k, (Pair){0, 0});
    size_t at = triangle ? triangle_position(pairs->nobj, pair) : pair_position(pairs, pair);
    motion->target[at] = disparities->scale * disparities->fit[k];
  }
  ranks_combine(sorted->ranks, COMBINE_BITS, motion->target, pairs->count);
  motion->objective->target = motion->target;
}

static void move(const Motion *motion, AnnealSchedule schedule) {
  Objective *objective = motion->objective;
  objective->exact = motion->at->exact;
  motion->at->stress = objective_evaluate(objective, motion->x, false, motion->neg_grad);
  motion->at->exact = motion->at->stress < LEAST_INFERRED;
  laplacian_solve(&objective->laplacian, motion->neg_grad, motion->step, ROUGH_TOLERANCE);
  for (size_t k = 0; k < map_size(objective); k++)
    motion->x[k] += motion->velocity[k] =
        schedule.momentum * motion->velocity[k] + (1 + schedule.overshoot) * motion->step[k];
}

static bool pauses_after_step(const Motion *motion) {
  motion->at->step++;
  if (motion->disparities && motion->at->step % MOTION_LEG) return false;
  return motion->pausable && start_pauses(motion->start, "annealing");
}

static void begin(const Motion *motion, AnnealSchedule schedule) {
  double *extra = motion->x + motion->size;
  zero_doubles(motion->velocity, map_size(motion->objective));
  for (size_t i = 0; schedule.height > 0 && i < motion->nobj; i++)
    extra[i] = 2 * MIN(schedule.height, FIRST_HEIGHT) * motion->spread *
               random_signed(motion->start->random);
}

static void kick(const Motion *motion, AnnealSchedule schedule, int step) {
  double size = motion->spread * (schedule.first_kick + (schedule.last_kick - schedule.first_kick) *
                                                            step / schedule.steps);
  for (size_t k = 0; size > 0 && k < motion->size; k++)
    motion->velocity[k] += size * random_signed(motion->start->random);
}

static void squeeze(const Motion *motion, AnnealSchedule schedule, int step) {
  size_t n = motion->nobj;
  double *extra = motion->x + motion->size;
  double allowed = schedule.height * motion->spread * (schedule.steps - step) / schedule.steps;
  double factor = fmin(1, allowed / sqrt(dot(extra, extra, n) / (double)n));
  add_scaled(motion->velocity + motion->size, factor - 1, extra, n);
  scale_by(extra, factor, n);
}

bool motion_run(const Motion *motion, AnnealSchedule schedule) {
  objective_set_dimensions(motion->objective, motion->start->ndim + (schedule.height > 0));
  if (!motion->at->step) begin(motion, schedule);
  for (int step = motion->at->step; step < schedule.steps; step++) {
    // A leg owes nothing to the last regression, so a pause before it changes no bit.
    if (motion->disparities && step % MOTION_LEG == 0) disparities_reset(motion->disparities);
    if (motion->disparities && step && step % schedule.refit_every == 0) refit(motion);
    kick(motion, schedule, step);
    move(motion, schedule);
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
  while (motion->at->step < (plain ? REORDERINGS : RELOCATIONS)) {
    for (int k = 0; !plain && k < STEPS_PER_RELOCATION; k++) move(motion, (AnnealSchedule){0});
    if (!(plain ? reorder_line : relocate_on_line)(motion->start, motion->x, &moved)) return false;
    if (!moved) break;
    if (pauses_after_step(motion)) return false;
  }
  return true;
}
