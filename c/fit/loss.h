// What a fit minimises, over the pairs with weights w, disparities t and distances d:
//
//   Σ w ρ(|t − d|) / t^power.
//
// Stress has ρ(e) = e² and power 0. A robust ρ grows more slowly beyond a scale c, and is minimised
// by iteratively reweighted least squares.
#pragma once
#include "schema/settings.h"

typedef struct {
  int power;
  // NULL for e². For each misfit e it sets ρ(e), and the factor ρ'(e) / 2e on the pair's weight.
  // The factor must be 1 at 0 and never rise, or a step could raise the loss.
  void (*robust)(const double *misfit, int count, double c, double *rho, double *factor);
  double efficient; // c in standard deviations, for 95% efficiency at normal errors
  bool redescends;  // e × factor falls for large e, so the loss has many minima
} LossFunction;

const LossFunction *loss_function(Loss loss);

static inline bool loss_divides(const Settings *settings) {
  return loss_function(settings->loss)->power;
}

static inline bool loss_is_robust(const Settings *settings) {
  return loss_function(settings->loss)->robust;
}

// What a loss divides a pair's weight by.
static inline double loss_divisor(int power, double disparity) {
  return !power ? 1 : power == 1 ? disparity : disparity * disparity;
}
