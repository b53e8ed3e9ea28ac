#include "fit/lbfgs.h"

#include <math.h>

#include "base/linalg.h"
#include "kernels/kernels.h"

enum { MOVE, GRADIENT_CHANGE, STEP_CHANGE };

static double *part(const Lbfgs *lbfgs, int slot, int which) {
  return lbfgs->moves + (size_t)(slot * LBFGS_PARTS + which) * lbfgs->size;
}

static double inner(const Lbfgs *lbfgs, const double *a, const double *b) {
  return kernel->total(a, b, lbfgs->size).sum;
}

bool lbfgs_init(Lbfgs *lbfgs, Arena *arena, size_t size) {
  *lbfgs = (Lbfgs){.size = size, .moves = NEW(arena, double, size * LBFGS_MEMORY * LBFGS_PARTS)};
  return lbfgs->moves != NULL;
}

void lbfgs_add(Lbfgs *lbfgs, const Iterate *before, const Iterate *after) {
  int slot = (lbfgs->newest + 1) % LBFGS_MEMORY;
  double *move = part(lbfgs, slot, MOVE), *neg_grad = part(lbfgs, slot, GRADIENT_CHANGE),
         *step = part(lbfgs, slot, STEP_CHANGE);
  for (size_t k = 0; k < lbfgs->size; k++) move[k] = after->x[k] - before->x[k];
  for (size_t k = 0; k < lbfgs->size; k++) neg_grad[k] = before->neg_grad[k] - after->neg_grad[k];
  for (size_t k = 0; k < lbfgs->size; k++) step[k] = before->step[k] - after->step[k];
  double curvature = inner(lbfgs, move, neg_grad);
  lbfgs->count = MIN(lbfgs->count, LBFGS_MEMORY - 1);
  // A move without positive curvature would make H indefinite, and is dropped.
  if (!(curvature > 0 && inner(lbfgs, neg_grad, step) > 0)) return;
  lbfgs->curvature[slot] = curvature;
  lbfgs->newest = slot;
  lbfgs->count++;
}

// The two-loop recursion. V⁺ is linear, so the stored steps give its product without another solve.
void lbfgs_propose(const Lbfgs *lbfgs, const Iterate *now, double *x, double *work) {
  size_t size = lbfgs->size;
  double share[LBFGS_MEMORY] = {0};
  int count = MIN(lbfgs->count, LBFGS_MEMORY);
  copy_doubles(work, now->neg_grad, size);
  copy_doubles(x, now->step, size);
  for (int age = 0; age < count; age++) {
    int slot = (lbfgs->newest + LBFGS_MEMORY - age) % LBFGS_MEMORY;
    share[age] = inner(lbfgs, part(lbfgs, slot, MOVE), work) / lbfgs->curvature[slot];
    kernel->add_scaled(work, -share[age], part(lbfgs, slot, GRADIENT_CHANGE), size);
    kernel->add_scaled(x, -share[age], part(lbfgs, slot, STEP_CHANGE), size);
  }
  int newest = lbfgs->newest;
  double gamma = lbfgs->curvature[newest] / inner(lbfgs, part(lbfgs, newest, GRADIENT_CHANGE),
                                                  part(lbfgs, newest, STEP_CHANGE));
  scale_by(x, gamma, size);
  for (int age = count - 1; age >= 0; age--) {
    int slot = (lbfgs->newest + LBFGS_MEMORY - age) % LBFGS_MEMORY;
    double back = inner(lbfgs, part(lbfgs, slot, GRADIENT_CHANGE), x) / lbfgs->curvature[slot];
    kernel->add_scaled(x, share[age] - back, part(lbfgs, slot, MOVE), size);
  }
  kernel->add_scaled(x, 1, now->x, size);
}
