#pragma once
#include "base/observer.h"
#include "fast/map.h"

typedef struct {
  double before, after; // stress
  bool settled;
} Polished;

// Quasi-Newton steps over all tiles, until one gains less than `gain` of the stress. False when it
// fails or is abandoned.
bool polish(Map *map, int passes, double gain, const Observer *observer, Error *error,
            Polished *outcome);
