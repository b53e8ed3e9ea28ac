#include "fit/cg.h"

#include "base/linalg.h"
#include "kernels/kernels.h"

enum { MOST_STEPS = 2000 };

bool cg_init(ConjugateGradients *cg, Arena *arena) {
  double **arrays[] = {&cg->residual, &cg->direction, &cg->image};
  for (size_t k = 0; k < COUNT_OF(arrays); k++)
    *arrays[k] = NEW(arena, double, cg->systems * cg->length);
  cg->energy = NEW(arena, double, cg->systems), cg->goal = NEW(arena, double, cg->systems);
  return cg->goal;
}

// Turns each system's direction towards its preconditioned residual. False when all are solved.
static bool redirect(const ConjugateGradients *cg, double tolerance, bool first) {
  size_t n = cg->length;
  bool unfinished = false;
  for (size_t k = 0; k < cg->systems; k++) {
    double *scaled = cg->image + k * n, *direction = cg->direction + k * n;
    if (!first && cg->energy[k] <= cg->goal[k]) continue;
    cg->precondition(cg->context, cg->residual + k * n, scaled);
    double energy = dot(cg->residual + k * n, scaled, n), kept = first ? 0 : energy / cg->energy[k];
    for (size_t i = 0; i < n; i++) direction[i] = scaled[i] + kept * direction[i];
    if (first) cg->goal[k] = tolerance * tolerance * energy;
    cg->energy[k] = energy;
    unfinished |= energy > cg->goal[k];
  }
  return unfinished;
}

bool cg_solve(const ConjugateGradients *cg, double tolerance, const Observer *observer, double *x) {
  size_t n = cg->length;
  zero_doubles(x, cg->systems * n);
  zero_doubles(cg->direction, cg->systems * n);
  for (int count = 0; count < MOST_STEPS && redirect(cg, tolerance, count == 0); count++) {
    if (observer && should_abandon(observer)) return false;
    cg->multiply(cg->context, cg->direction, cg->image);
    for (size_t k = 0, at = 0; k < cg->systems; k++, at += n) {
      double curvature = dot(cg->direction + at, cg->image + at, n);
      if (!(curvature > 0)) cg->energy[k] = 0;
      if (cg->energy[k] <= cg->goal[k]) continue;
      double length = cg->energy[k] / curvature;
      kernel->add_scaled(x + at, length, cg->direction + at, n);
      kernel->add_scaled(cg->residual + at, -length, cg->image + at, n);
    }
  }
  return true;
}
