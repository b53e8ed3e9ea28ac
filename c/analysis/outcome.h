// A finished map with its disparities, from which the result's parts are taken.
#pragma once
#include "analysis/analysis.h"

typedef struct {
  const Analysis *analysis;
  const Attempt *attempt;
  double *x;          // [ndim][nobj], as it is written but in the problem's units
  const Pairs *pairs; // the order of what follows
  const double *target, *weight;
  double scale; // the disparities are scale × target
  double unit;  // turns the problem's units into the result's
} Outcome;

// The per-pair columns, in order of dissimilarity.
bool list_pairs(const Outcome *outcome, Result *result);

// Adds the warnings that the outcome calls for.
bool diagnose(const Outcome *outcome, Result *result);

// The fitted transformation, for placing new objects later.
bool trace_curve(const Outcome *outcome, Result *result);

// Tests for a global minimum.
bool certify(const Outcome *outcome, Result *result);
