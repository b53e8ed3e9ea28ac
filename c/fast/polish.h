// L-BFGS (fit/lbfgs.h) on the landmarks' stress, with the gradient from all tiles.
#pragma once
#include "base/observer.h"
#include "fast/map.h"

typedef struct {
  double before, after; // stress
  bool converged;
} Polished;

// Runs for `passes`, or until two steps in a row lower stress by less than `tolerance` times
// itself. False when it fails or is abandoned.
bool polish(Map *map, int passes, double tolerance, const Observer *observer, Error *error,
            Polished *outcome);
