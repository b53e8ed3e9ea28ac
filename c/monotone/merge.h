// Joins segments that were each fitted alone into one monotone fit.
//
// In the joint fit every segment's own values are clipped between two cuts, and neighbours share a
// cut. The loss is convex and piecewise quadratic in the cuts, so Newton's method, with each step
// a small monotone regression, ends on the exact minimum in a few rounds.
#pragma once
#include "base/memory.h"

typedef struct {
  int count;
  double *at;        // [count], never decreasing; where the last solution was is the next start
  double *slope;     // [count]: the excess below the cut in the segment after it, less the excess
                     // above it in the segment before
  double *curvature; // [count]: the weight of both those tails
  double *marked;    // [count]: an earlier `at`, to return to
  double *origin, *target, *mass;
  int *end;
} MergeBounds;

bool merge_init(MergeBounds *bounds, Arena *arena, int count);

// A view of some of them, to be solved by themselves.
MergeBounds merge_part(const MergeBounds *bounds, int first, int count);

// Slope and curvature must be those of `at` on entry. `measure` brings them up to date.
void merge_solve(MergeBounds *bounds, void (*measure)(void *context), void *context);
