// Several subjects' data on the same objects. Subject k's map is X C_k.
//
// The unknowns are X and then each C_k, held by dimension as a map is. Their units are those in
// which each subject's weights, and its weighted squared disparities, sum to 1.
#pragma once
#include "models/model.h"

typedef struct {
  Problem problem;
  double mass; // its norm over size²; for stress, the sum of its weights
  double size; // the root mean square of its dissimilarities, in its problem's units
} Subject;

typedef struct {
  ModelName kind;
  int count;
  Subject *subjects;
  Strings names;
} Panel;

Objective *three_way_objective(const ModelInstance *instance, Arena *arena, bool as_asked);
