#include "monotone/merge.h"

#include <math.h>

#include "base/linalg.h"

enum { MAX_ROUNDS = 500, MAX_HALVINGS = 40 };
#define CONVERGED 1e-12

bool merge_init(MergeBounds *bounds, Arena *arena, int count) {
  bounds->count = count;
  bounds->at = NEW(arena, double, count);
  bounds->slope = NEW(arena, double, count);
  bounds->curvature = NEW(arena, double, count);
  bounds->marked = NEW(arena, double, count);
  bounds->origin = NEW(arena, double, count);
  bounds->target = NEW(arena, double, count);
  bounds->mass = NEW(arena, double, count);
  bounds->end = NEW(arena, int, count);
  return bounds->end != NULL;
}

MergeBounds merge_part(const MergeBounds *bounds, int first, int count) {
  return (MergeBounds){count,
                       bounds->at + first,
                       bounds->slope + first,
                       bounds->curvature + first,
                       bounds->marked + first,
                       bounds->origin + first,
                       bounds->target + first,
                       bounds->mass + first,
                       bounds->end + first};
}

// Minimises the quadratic model over non-decreasing bounds, by PAVA. A bound without curvature
// stays where it is, unless it is pooled with a neighbour.
static void newton_target(MergeBounds *bounds) {
  double *level = bounds->target;
  int pools = 0;
  for (int k = 0; k < bounds->count; k++) {
    double mass = bounds->curvature[k],
           mean = bounds->at[k] - (mass > 0 ? bounds->slope[k] / mass : 0);
    for (; pools > 0 && level[pools - 1] >= mean; pools--) {
      double before = bounds->mass[pools - 1];
      mass += before;
      if (before > 0) mean += (level[pools - 1] - mean) * (before / mass);
    }
    level[pools] = mean;
    bounds->mass[pools] = mass;
    bounds->end[pools++] = k + 1;
  }
  while (pools-- > 0)
    for (int k = bounds->end[pools] - 1; k >= (pools ? bounds->end[pools - 1] : 0); k--)
      bounds->target[k] = level[pools];
}

static bool has_converged(const MergeBounds *bounds) {
  for (int k = 0; k < bounds->count; k++)
    if (fabs(bounds->target[k] - bounds->at[k]) > CONVERGED * fabs(bounds->target[k])) return false;
  return true;
}

static double slope_along_step(const MergeBounds *bounds) {
  double slope = 0;
  for (int k = 0; k < bounds->count; k++)
    slope += bounds->slope[k] * (bounds->target[k] - bounds->origin[k]);
  return slope;
}

void merge_solve(MergeBounds *bounds, void (*measure)(void *context), void *context) {
  size_t count = (size_t)bounds->count;
  for (int round = 0; round < MAX_ROUNDS; round++) {
    newton_target(bounds);
    bool converged = has_converged(bounds);
    copy_doubles(bounds->origin, bounds->at, count);
    copy_doubles(bounds->at, bounds->target, count);
    if (converged) return;
    double descent = slope_along_step(bounds);
    measure(context);
    // A step far past the minimum along its line is halved, or two steps could undo each other.
    for (int halving = 0;
         descent < 0 && halving < MAX_HALVINGS && slope_along_step(bounds) > -descent / 2;
         halving++) {
      for (size_t k = 0; k < count; k++) bounds->at[k] = (bounds->at[k] + bounds->origin[k]) / 2;
      measure(context);
    }
  }
}
