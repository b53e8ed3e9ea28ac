#include "start/annealer.h"

#include <math.h>

#include "base/linalg.h"
#include "fit/walk.h"
#include "start/moves.h"

enum { MOST_REORDERINGS = 8, MOST_RELOCATIONS = 12, STEPS_PER_RELOCATION = 3 };
#define FIRST_HEIGHT 0.4 // the extra dimension starts no higher, and grows where stress falls

bool annealer_init(Annealer *annealer, Start *start, const Problem *problem) {
  size_t nobj = (size_t)problem->pairs.nobj, size = nobj * (size_t)start->ndim, room = size + nobj;
  bool whole = problem == start->problem;
  AnnealProgress *at =
      whole ? RESUMABLE(start->resume, AnnealProgress, 1) : NEW(start->scratch, AnnealProgress, 1);
  double *memory =
      whole ? RESUMABLE(start->resume, double, 4 * room) : NEW(start->scratch, double, 4 * room);
  Objective *objective = objective_new(start->scratch, problem, start->ndim + 1, false);
  if (!objective) return false;
  objective_set_dimensions(objective, start->ndim);
  *annealer = (Annealer){.start = start,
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

// The disparities minimise plain stress whatever the loss, so that they keep the norm of delta.
bool annealer_add_disparities(Annealer *annealer) {
  Arena *arena = annealer->start->scratch;
  Settings *settings = NEW(arena, Settings, 1);
  Problem *problem = NEW(arena, Problem, 1);
  annealer->disparities = NEW(arena, Disparities, 1);
  annealer->target = NEW(arena, double, annealer->start->problem->pairs.count);
  annealer->row_offset = NEW(arena, ptrdiff_t, annealer->nobj);
  if (failed(arena->error)) return false;
  for (int j = 0, nobj = (int)annealer->nobj; j < nobj; j++)
    annealer->row_offset[j] = (ptrdiff_t)triangle_start(nobj, j) - j - 1;
  *problem = *annealer->start->problem, *settings = *problem->settings;
  settings->loss = LOSS_STRESS;
  problem->settings = settings, problem->norm = problem->squares;
  return disparities_init(annealer->disparities, arena, problem, annealer->start->ndim + 1, false);
}

static void refit(const Annealer *annealer) {
  Disparities *disparities = annealer->disparities;
  const Pairs *pairs = &annealer->start->problem->pairs, *sorted = disparities->sweep.pairs;
  disparities_fit(disparities, annealer->x, annealer->objective->ndim);
  if (sorted->ranks.last) zero_doubles(annealer->target, pairs->count);
  Span own = own_partition(sorted);
  double *target = annealer->target, scale = disparities->scale;
  const double *fit = disparities->fit;
  if (is_triangle(pairs) && sorted->packed)
    for (size_t k = own.first; k < own.end; k++)
      target[annealer->row_offset[sorted->packed[k] & 0xffff] + (sorted->packed[k] >> 16)] =
          scale * fit[k];
  else
    for (size_t k = own.first; k < own.end; k++)
      target[pair_position(pairs, pair_after(sorted, k, (Pair){0, 0}))] = scale * fit[k];
  ranks_combine(sorted->ranks, COMBINE_BITS, annealer->target, pairs->count);
  annealer->objective->target = annealer->target;
}

static void move(const Annealer *annealer, AnnealSchedule schedule) {
  Objective *objective = annealer->objective;
  objective->exact = annealer->at->exact;
  annealer->at->stress = objective_evaluate(objective, annealer->x, false, annealer->neg_grad);
  annealer->at->exact = annealer->at->stress < LEAST_INFERRED;
  laplacian_solve(&objective->laplacian, annealer->neg_grad, annealer->step, ROUGH_TOLERANCE);
  for (size_t k = 0; k < map_size(objective); k++)
    annealer->x[k] += annealer->velocity[k] = schedule.momentum * annealer->velocity[k] +
                                              (1 + schedule.overrelaxation) * annealer->step[k];
}

static bool pauses_after_step(const Annealer *annealer) {
  annealer->at->step++;
  if (annealer->disparities && annealer->at->step % PAUSE_EVERY) return false;
  return annealer->pausable && start_pauses(annealer->start, "annealing");
}

static void begin(const Annealer *annealer, AnnealSchedule schedule) {
  double *extra = annealer->x + annealer->size;
  zero_doubles(annealer->velocity, map_size(annealer->objective));
  for (size_t i = 0; schedule.height > 0 && i < annealer->nobj; i++)
    extra[i] = 2 * MIN(schedule.height, FIRST_HEIGHT) * annealer->spread *
               random_signed(annealer->start->random);
}

static void add_noise(const Annealer *annealer, AnnealSchedule schedule, int step) {
  double size =
      annealer->spread *
      (schedule.first_noise + (schedule.last_noise - schedule.first_noise) * step / schedule.steps);
  for (size_t k = 0; size > 0 && k < annealer->size; k++)
    annealer->velocity[k] += size * random_signed(annealer->start->random);
}

static void squeeze(const Annealer *annealer, AnnealSchedule schedule, int step) {
  size_t n = annealer->nobj;
  double *extra = annealer->x + annealer->size;
  double allowed = schedule.height * annealer->spread * (schedule.steps - step) / schedule.steps;
  double factor = fmin(1, allowed / sqrt(dot(extra, extra, n) / (double)n));
  add_scaled(annealer->velocity + annealer->size, factor - 1, extra, n);
  scale_by(extra, factor, n);
}

bool annealer_run(const Annealer *annealer, AnnealSchedule schedule) {
  objective_set_dimensions(annealer->objective, annealer->start->ndim + (schedule.height > 0));
  if (!annealer->at->step) begin(annealer, schedule);
  for (int step = annealer->at->step; step < schedule.steps; step++) {
    // The regression's warm start is dropped wherever a pause may come, so a pause changes no bit.
    if (annealer->disparities && step % PAUSE_EVERY == 0) disparities_reset(annealer->disparities);
    if (annealer->disparities && step && step % schedule.refit_every == 0) refit(annealer);
    add_noise(annealer, schedule, step);
    move(annealer, schedule);
    if (schedule.height > 0) squeeze(annealer, schedule, step);
    if (pauses_after_step(annealer)) return false;
  }
  objective_set_dimensions(annealer->objective, annealer->start->ndim);
  annealer->at->step = 0;
  return true;
}

bool annealer_reorder(const Annealer *annealer) {
  const Pairs *pairs = &annealer->start->problem->pairs;
  bool plain = is_triangle(pairs) && !pairs->weight, moved;
  while (annealer->at->step < (plain ? MOST_REORDERINGS : MOST_RELOCATIONS)) {
    for (int k = 0; !plain && k < STEPS_PER_RELOCATION; k++) move(annealer, (AnnealSchedule){0});
    if (!(plain ? reorder_line : relocate_on_line)(annealer->start, annealer->x, &moved))
      return false;
    if (!moved) break;
    if (pauses_after_step(annealer)) return false;
  }
  return true;
}
