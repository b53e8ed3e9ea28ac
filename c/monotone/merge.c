#include "monotone/merge.h"

#include <math.h>

#include "base/linalg.h"

enum { MAX_ROUNDS = 500, MAX_HALVINGS = 40 };
#define SETTLED 1e-12

bool cuts_init(Cuts *cuts, Arena *arena, int count) {
  cuts->count = count;
  cuts->at = NEW(arena, double, count);
  cuts->slope = NEW(arena, double, count);
  cuts->curvature = NEW(arena, double, count);
  cuts->marked = NEW(arena, double, count);
  cuts->origin = NEW(arena, double, count);
  cuts->target = NEW(arena, double, count);
  cuts->mass = NEW(arena, double, count);
  cuts->end = NEW(arena, int, count);
  return cuts->end != NULL;
}

Cuts cuts_part(const Cuts *cuts, int first, int count) {
  return (Cuts){count,
                cuts->at + first,
                cuts->slope + first,
                cuts->curvature + first,
                cuts->marked + first,
                cuts->origin + first,
                cuts->target + first,
                cuts->mass + first,
                cuts->end + first};
}

// The monotone minimum of the quadratic model. A cut with no tails stays unless it is pushed.
static void aim(Cuts *cuts) {
  double *level = cuts->target;
  int pools = 0;
  for (int k = 0; k < cuts->count; k++) {
    double mass = cuts->curvature[k], mean = cuts->at[k] - (mass > 0 ? cuts->slope[k] / mass : 0);
    for (; pools > 0 && level[pools - 1] >= mean; pools--) {
      double before = cuts->mass[pools - 1];
      mass += before;
      if (before > 0) mean += (level[pools - 1] - mean) * (before / mass);
    }
    level[pools] = mean;
    cuts->mass[pools] = mass;
    cuts->end[pools++] = k + 1;
  }
  while (pools-- > 0)
    for (int k = cuts->end[pools] - 1; k >= (pools ? cuts->end[pools - 1] : 0); k--)
      cuts->target[k] = level[pools];
}

static bool has_settled(const Cuts *cuts) {
  for (int k = 0; k < cuts->count; k++)
    if (fabs(cuts->target[k] - cuts->at[k]) > SETTLED * fabs(cuts->target[k])) return false;
  return true;
}

static double slope_along_step(const Cuts *cuts) {
  double slope = 0;
  for (int k = 0; k < cuts->count; k++)
    slope += cuts->slope[k] * (cuts->target[k] - cuts->origin[k]);
  return slope;
}

void cuts_solve(Cuts *cuts, void (*measure)(void *context), void *context) {
  size_t count = (size_t)cuts->count;
  for (int round = 0; round < MAX_ROUNDS; round++) {
    aim(cuts);
    bool settled = has_settled(cuts);
    copy_doubles(cuts->origin, cuts->at, count);
    copy_doubles(cuts->at, cuts->target, count);
    if (settled) return;
    double descent = slope_along_step(cuts);
    measure(context);
    // A step far past the minimum along its line is halved, or two steps could undo each other.
    for (int halving = 0;
         descent < 0 && halving < MAX_HALVINGS && slope_along_step(cuts) > -descent / 2;
         halving++) {
      for (size_t k = 0; k < count; k++) cuts->at[k] = (cuts->at[k] + cuts->origin[k]) / 2;
      measure(context);
    }
  }
}
