// Coarsening: near objects are merged into groups. Two groups get the weight Σ w and the
// dissimilarity Σ w delta / Σ w of the pairs between them.
#pragma once
#include "start/start.h"

typedef struct {
  Problem problem;
  int *group; // per original object
} CoarseProblem;

// Most of the original pairs must be present.
bool coarsen_problem(CoarseProblem *coarse, Start *start, int groups);
