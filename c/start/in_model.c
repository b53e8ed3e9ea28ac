// Annealing by a model's own steps, whatever its unknowns:
//
//   v <- momentum × (v + kick) + step,   x <- project(x + v),
//
// with random kicks to the map that die down.
#include <math.h>

#include "base/linalg.h"
#include "start/by_fit.h"

enum { STEPS = 120, LEG = 8 }; // it may pause after each leg
#define MOMENTUM 0.85
#define LEAST_KICK 0.05 // at first, as a share of a typical coordinate
#define MOST_KICK 0.45

typedef struct {
  int step;
  double kick;
} Progress;

bool anneal_in_model(Start *start, Objective *objective, double *unknowns) {
  const Operations *operations = objective->operations;
  size_t coordinates = map_size(objective), size = coordinates + objective->extra;
  // On a circle the objects must find their order, which takes longer.
  int steps = objective->problem->settings->model == MODEL_SPHERE ? 4 * STEPS : STEPS;
  Progress *at = RESUMABLE(start->resume, Progress, 1);
  double *velocity = RESUMABLE(start->resume, double, 2 * size + objective->carried);
  Iterate now = {.neg_grad = NEW(start->scratch, double, size),
                 .step = NEW(start->scratch, double, size)};
  if (!velocity || !now.step) return false;
  double *x = now.x = velocity + size;
  if (!at->step) {
    copy_doubles(x, unknowns, size);
    // The points' own spread: a sphere's radius may be far larger.
    copy_doubles(now.step, x, coordinates);
    centre(now.step, start->nobj, start->ndim);
    at->kick = (LEAST_KICK + (MOST_KICK - LEAST_KICK) * fabs(random_signed(start->random))) *
               sqrt(dot(now.step, now.step, coordinates) / (double)coordinates);
  }
  objective->exact = true;
  do {
    if (objective->disparities && at->step % LEG == 0) disparities_reset(objective->disparities);
    now.stress = operations->evaluate(objective, x, at->step ? x : NULL, now.neg_grad);
    if (!operations->step(objective, &now, ROUGH_TOLERANCE)) return false;
    double kick = at->kick * (steps - at->step) / steps;
    for (size_t k = 0; k < size; k++) {
      if (k < coordinates) velocity[k] += kick * random_signed(start->random);
      x[k] += velocity[k] = (k < coordinates ? MOMENTUM * velocity[k] : 0) + now.step[k];
    }
    if (operations->project) operations->project(objective, x);
  } while (++at->step < steps && (at->step % LEG || !start_pauses(start, "annealing")));
  // Momentum can make the steps diverge, and the start then stays as it was.
  if (at->step == steps && isfinite(dot(x, x, size))) copy_doubles(unknowns, x, size);
  return at->step == steps;
}
