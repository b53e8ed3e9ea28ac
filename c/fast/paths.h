// Where most pairs share the largest dissimilarity, as sites without a common species do, that
// value says nothing of how far apart they are. Shortest paths through the other pairs do.
#pragma once
#include "fast/coarsen.h"

// A digest whose dissimilarities are the lengths of those paths. `top` is the largest of the
// core's.
bool paths_init(CoarseLandmarks *paths, Arena *arena, const Landmarks *landmarks, float top,
                Random *random);
