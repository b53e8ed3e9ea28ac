// A small core that stands for a large one: groups of near objects, with the mean dissimilarity and
// weight of the pairs between each two.
#pragma once
#include "base/random.h"
#include "fast/landmarks.h"

typedef struct {
  Landmarks landmarks;
  int *group; // per object of the large core
} CoarseLandmarks;

// Groups are where the objects are dense. With `covering`, half of them go to the gaps instead.
bool coarsen_landmarks(CoarseLandmarks *coarse, Arena *arena, const Landmarks *landmarks,
                       int groups, bool covering, Random *random);
