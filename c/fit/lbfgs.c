#include "fit/lbfgs.h"

#include <math.h>

#include "base/linalg.h"
#include "kernels/kernels.h"

enum { MOVE, PULL_FALL, STEP_FALL };

static double *part(const History *history, int slot, int which) {
  return history->moves + (size_t)(slot * HISTORY_PARTS + which) * history->size;
}

static double inner(const History *history, const double *a, const double *b) {
  return kernel->total(a, b, history->size).sum;
}

bool history_init(History *history, Arena *arena, size_t size) {
  *history =
      (History){.size = size, .moves = NEW(arena, double, size * HISTORY_LENGTH * HISTORY_PARTS)};
  return history->moves != NULL;
}

void history_add(History *history, const Iterate *before, const Iterate *after) {
  int slot = (history->newest + 1) % HISTORY_LENGTH;
  double *move = part(history, slot, MOVE), *pull = part(history, slot, PULL_FALL),
         *step = part(history, slot, STEP_FALL);
  for (size_t k = 0; k < history->size; k++) move[k] = after->x[k] - before->x[k];
  for (size_t k = 0; k < history->size; k++) pull[k] = before->pull[k] - after->pull[k];
  for (size_t k = 0; k < history->size; k++) step[k] = before->step[k] - after->step[k];
  double curvature = inner(history, move, pull);
  history->count = MIN(history->count, HISTORY_LENGTH - 1);
  // Where stress bends downwards, a quadratic model has no minimum.
  if (!(curvature > 0 && inner(history, pull, step) > 0)) return;
  history->curvature[slot] = curvature;
  history->newest = slot;
  history->count++;
}

// The two-loop recursion with V⁺ as its first guess. V⁺ is linear, so the stored steps give its
// product without another solve.
void history_propose(const History *history, const Iterate *now, double *x, double *work) {
  size_t size = history->size;
  double share[HISTORY_LENGTH] = {0};
  int count = MIN(history->count, HISTORY_LENGTH);
  copy_doubles(work, now->pull, size);
  copy_doubles(x, now->step, size);
  for (int age = 0; age < count; age++) {
    int slot = (history->newest + HISTORY_LENGTH - age) % HISTORY_LENGTH;
    share[age] = inner(history, part(history, slot, MOVE), work) / history->curvature[slot];
    kernel->add_scaled(work, -share[age], part(history, slot, PULL_FALL), size);
    kernel->add_scaled(x, -share[age], part(history, slot, STEP_FALL), size);
  }
  int newest = history->newest;
  double gamma = history->curvature[newest] /
                 inner(history, part(history, newest, PULL_FALL), part(history, newest, STEP_FALL));
  scale_by(x, gamma, size);
  for (int age = count - 1; age >= 0; age--) {
    int slot = (history->newest + HISTORY_LENGTH - age) % HISTORY_LENGTH;
    double back = inner(history, part(history, slot, PULL_FALL), x) / history->curvature[slot];
    kernel->add_scaled(x, share[age] - back, part(history, slot, MOVE), size);
  }
  kernel->add_scaled(x, 1, now->x, size);
}
