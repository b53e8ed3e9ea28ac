// Moves single landmarks out of their local minima.
#pragma once
#include "base/observer.h"
#include "fast/map.h"

// False when it fails or is abandoned.
bool relocate(Map *map, const Observer *observer, Error *error);
