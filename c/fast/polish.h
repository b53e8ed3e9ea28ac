#pragma once
#include "base/observer.h"
#include "fast/map.h"

typedef struct {
  double before, after; // stress
  bool converged;
} Polished;

// Quasi-Newton steps over all tiles, until one gains less than `preconditioner` of the stress.
// False when it fails or is abandoned.
bool polish(Map *map, int passes, double preconditioner, const Observer *observer, Error *error,
            Polished *outcome);
