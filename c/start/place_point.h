// Places one point: x minimises Σ_j w_j (delta_j - |x - y_j|)², for fixed anchors y.
#pragma once
#include "base/memory.h"

typedef struct {
  size_t ndim;
  bool thorough; // try many more candidates
  int count;
  double *anchors; // [count][ANCHOR_POINT + ndim]
  double *best;    // [ndim]
  double *point, *next, *mean, *values, *axes, *work, *finalists;
} PointFit;

enum { ANCHOR_DELTA, ANCHOR_WEIGHT, ANCHOR_POINT };

bool point_fit_init(PointFit *point_fit, Arena *arena, int most_anchors, int ndim, bool thorough);

static inline double *point_anchor(const PointFit *point_fit, int index) {
  return point_fit->anchors + (size_t)index * (ANCHOR_POINT + point_fit->ndim);
}

double point_stress(const PointFit *point_fit, const double *point);

// Sets `best` by a regression: differences of squared distances are linear in the point.
double trilaterate(const PointFit *point_fit);

// Sets `best`. It may reorder the anchors.
void place_point(const PointFit *point_fit);
