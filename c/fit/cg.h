// Preconditioned conjugate gradients for A x = b, where A is positive semidefinite and known by its
// products. Several systems can run side by side and share each product.
#pragma once
#include "base/memory.h"
#include "base/observer.h"

typedef struct {
  size_t length, systems;
  void *context;
  void (*multiply)(void *context, const double *x, double *image);          // all systems
  void (*precondition)(void *context, const double *residual, double *out); // one system
  double *residual, *direction, *image;                                     // [systems][length]
  double *energy, *goal;                                                    // [systems]
} ConjugateGradients;

// Set the first five fields beforehand. `systems` may be lowered later.
bool cg_init(ConjugateGradients *cg, Arena *arena);

// From x = 0, with b in `residual`. False if `observer`, which may be NULL, abandons it.
bool cg_solve(const ConjugateGradients *cg, double tolerance, const Observer *observer, double *x);
