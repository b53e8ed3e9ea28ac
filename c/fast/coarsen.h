// Coarsening: near landmarks are merged into groups. The dissimilarity of two groups is the
// weighted mean over the pairs between them, and a group's mass is that of its members.
#pragma once
#include "base/random.h"
#include "fast/landmarks.h"

typedef struct {
  Landmarks landmarks;
  int *group; // per original landmark
} CoarseLandmarks;

// Groups form around random leaders. With `covering`, every other leader is instead the landmark
// farthest from the leaders so far, so that sparse regions get groups too.
bool coarsen_landmarks(CoarseLandmarks *coarse, Arena *arena, const Landmarks *landmarks,
                       int groups, bool covering, Random *random);
