// Objects are placed against the landmarks alone, so two near-duplicates may end a little apart.
// With weights that are a negative power of delta, that one pair would dominate the stress.
#pragma once
#include "fast/pilot.h"

// Moves one object of each such pair towards the other until d = delta. `x` is [ndim][nobj].
bool join_duplicates(const FastProblem *fast, Pilot pilot, double *x, Error *error);
