// The steps of annealing: Guttman steps with momentum and random kicks,
//
//   v <- momentum × (v + kick) + (1 + overshoot) × step,   x <- x + v,
//
// perhaps in one dimension more, which is squeezed to nothing on the way. The steps are numerical,
// which makes them cheap: a transformed fit refits its disparities only now and then.
#pragma once
#include "fit/objective.h"
#include "start/start.h"

enum { MOTION_LEG = 8 }; // steps between the pauses of a motion that has disparities

// Sizes are shares of a typical coordinate difference.
typedef struct {
  int steps;
  double momentum, first_kick, last_kick;
  double height;    // that the extra dimension may have at first; 0 for none
  double overshoot; // stable below 1 + 2 × momentum
  int refit_every;  // steps; it divides MOTION_LEG
} AnnealSchedule;

typedef struct {
  int stage, step;      // the stage is the caller's
  bool exact;           // the objective's
  double stress, rival; // before the last step; and one that the caller keeps
} MotionProgress;

typedef struct {
  Start *start;
  Objective *objective; // numerical
  size_t nobj, size;    // of the map itself; the arrays have room for one dimension more
  double *x, *neg_grad, *step, *velocity;
  double spread; // a typical coordinate difference
  MotionProgress *at;
  bool pausable;
  Disparities *disparities; // or NULL
  double *target;           // those that were fitted last, in the order of the pairs
} Motion;

// Only a motion on the start's own problem is long enough to pause.
bool motion_init(Motion *motion, Start *start, const Problem *problem);

// From here on the steps go towards the disparities of a transformed problem.
bool motion_add_disparities(Motion *motion);

// These two return false when they fail or pause.
bool motion_run(const Motion *motion, AnnealSchedule schedule);

// For a map of one dimension: moves single objects to better places.
bool motion_reorder(const Motion *motion);
