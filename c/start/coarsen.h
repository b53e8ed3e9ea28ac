// A small problem that stands for a large one: groups of near objects, with the mean dissimilarity
// and the total weight of the pairs between each two groups.
#pragma once
#include "start/start.h"

typedef struct {
  Problem problem;
  int *group; // per object of the large problem
} CoarseProblem;

// Most of the large problem's pairs must be present.
bool coarsen_problem(CoarseProblem *coarse, Start *start, int groups);
