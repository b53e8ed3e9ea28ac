// Objects are placed against the core alone, so two that are nearly the same land a little apart.
// Under a negative power of the weights, such a pair would outweigh all the rest.
#pragma once
#include "fast/pilot.h"

// Moves each such object to its own distance from its twin. `x` is [ndim][nobj].
bool join_duplicates(const FastProblem *fast, Pilot pilot, double *x, Error *error);
