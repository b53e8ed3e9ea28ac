// Extended dissimilarities (De'ath 1999). Where most pairs share the largest dissimilarity, as
// sites without a common species do, that value says nothing of how far apart they are. Shortest
// paths through the other pairs do.
#pragma once
#include "fast/coarsen.h"

// Coarsens the landmarks, and gives the groups their path lengths as dissimilarities. `top` is the
// largest dissimilarity among the landmarks.
bool paths_init(CoarseLandmarks *paths, Arena *arena, const Landmarks *landmarks, float top,
                Random *random);
