// Regression on a monotone spline of the dissimilarities, or on a line.
#pragma once
#include "base/memory.h"
#include "schema/settings.h"

typedef struct Spline Spline;

// Pairs in rising order of delta.
typedef struct {
  size_t count;
  const double *delta, *weight; // weight may be NULL
  const uint8_t *tied;
  double least; // where the spline begins, and is held at 0 or above; at most delta[0]
  const double *value;
  double *fit;
  void (*produce)(void *context, size_t first, size_t end); // sets that part of `value`
  void *context;
} SplinePairs;

Spline *spline_new(Arena *arena, const Settings *settings, SplinePairs pairs);

// Sets `fit`, and returns its weighted sum of squares.
double spline_fit(Spline *spline);

// The last fit at any delta. It is level below `least`, and straight beyond the last pair.
double spline_at(const Spline *spline, double delta);
