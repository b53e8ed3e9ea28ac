// The least dissimilarity, at which an interval or spline transformation is held at 0 or above.
#pragma once
#include "fast/pilot.h"

// In picking.unit. Of features it is the least that a search in linear time finds. False when it
// fails or is abandoned.
bool find_least(const FastProblem *fast, Pilot pilot, double *least, Error *error);
