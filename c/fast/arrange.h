// The landmarks' start. It decides in which local minimum the fit will end.
#pragma once
#include "base/observer.h"
#include "fast/disparity_table.h"

// Sets the map's coordinates. `sample` is NULL in a numerical fit. False when it fails or is
// abandoned.
bool arrange(Map *map, const PairSample *sample, bool thorough, const Observer *observer,
             Error *error);
