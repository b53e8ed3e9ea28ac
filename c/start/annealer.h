// Annealing: over-relaxed Guttman steps with momentum and random noise that dies down,
//
//   v <- momentum × (v + noise) + (1 + overrelaxation) × step,   x <- x + v.
//
// The map may have an extra dimension, through which objects can pass each other. It is squeezed:
// shrunk gradually to zero. Disparities are refitted only every few steps, which keeps steps cheap.
#pragma once
#include "fit/objective.h"
#include "start/start.h"

enum { PAUSE_EVERY = 8 }; // steps, when there are disparities

// Sizes are shares of a typical coordinate difference.
typedef struct {
  int steps;
  double momentum, first_noise, last_noise;
  double height;         // the extra dimension's first bound; 0 for none
  double overrelaxation; // stable below 1 + 2 × momentum
  int refit_every;       // steps; it divides PAUSE_EVERY
} AnnealSchedule;

typedef struct {
  int stage, step;            // the stage is the caller's
  bool exact;                 // saves the objective's flag across a pause
  double stress, kept_stress; // before the last step; for the caller to use
} AnnealProgress;

typedef struct {
  Start *start;
  Objective *objective; // numerical
  size_t nobj, size;    // of the map itself; the arrays have room for one dimension more
  double *x, *neg_grad, *step, *velocity;
  double spread; // a typical coordinate difference
  AnnealProgress *at;
  bool pausable;
  Disparities *disparities; // or NULL
  double *target;           // the last disparities, in the order of the problem's pairs
  ptrdiff_t *row_offset;    // in a triangle, the pair (i, j) is at row_offset[j] + i
} Annealer;

// It pauses only if `problem` is the start's own, and not a coarsened one.
bool annealer_init(Annealer *annealer, Start *start, const Problem *problem);

// From here on the steps go towards the disparities of a transformed problem.
bool annealer_add_disparities(Annealer *annealer);

// These two return false when they fail or pause.
bool annealer_run(const Annealer *annealer, AnnealSchedule schedule);

// For a map of one dimension: moves single objects to better places.
bool annealer_reorder(const Annealer *annealer);
