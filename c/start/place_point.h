// The best spot for one object, given its dissimilarities to anchors that stay where they are.
#pragma once
#include "base/memory.h"

typedef struct {
  size_t ndim;
  bool thorough; // try many more candidates
  int count;
  double *anchors; // [count][ANCHOR_POINT + ndim]
  double *best;    // [ndim]
  double *point, *next, *mean, *values, *axes, *work, *finalists;
} Spot;

enum { ANCHOR_DELTA, ANCHOR_WEIGHT, ANCHOR_POINT };

bool spot_init(Spot *spot, Arena *arena, int most_anchors, int ndim, bool thorough);

static inline double *spot_anchor(const Spot *spot, int index) {
  return spot->anchors + (size_t)index * (ANCHOR_POINT + spot->ndim);
}

double spot_stress(const Spot *spot, const double *point);

// Sets `best`. It may reorder the anchors.
void spot_find(const Spot *spot);
