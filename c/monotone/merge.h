// Merges the isotonic regressions of consecutive segments into the regression of them all.
//
// The joint fit in segment s is its own fit clipped to [b_(s-1), b_s], for non-decreasing bounds b.
// The loss is convex and piecewise quadratic in b. So Newton's method, in which each step is a
// small isotonic regression, reaches the exact minimum in a few steps.
#pragma once
#include "base/memory.h"

typedef struct {
  int count;
  double *at;        // [count]: b; the last solution is the next start
  double *slope;     // [count]: half the loss's derivative: the excess (see Tail) below the bound
                     // in the next segment, less that above it in the previous one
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
