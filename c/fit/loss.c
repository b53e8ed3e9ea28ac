#include "fit/loss.h"

#include "base/memory.h"

// ρ(e) = e² up to c, and c (2e − c) beyond (Huber 1964).
static void huber(const double *misfit, int count, double c, double *rho, double *factor) {
  for (int k = 0; k < count; k++) {
    double e = MIN(misfit[k], c), ratio = misfit[k] / c;
    rho[k] = e * (2 * misfit[k] - e), factor[k] = 1 / MAX(1, ratio);
  }
}

// The biweight (Beaton and Tukey 1974): ρ(e) = c² (1 − (1 − e² / c²)³) / 3 up to c, and c² / 3
// beyond.
static void tukey(const double *misfit, int count, double c, double *rho, double *factor) {
  for (int k = 0; k < count; k++) {
    double e = MIN(misfit[k], c), square = e / c * (e / c);
    rho[k] = e * e * (1 - square + square * square / 3), factor[k] = (1 - square) * (1 - square);
  }
}

const LossFunction *loss_function(Loss loss) {
  static const LossFunction LOSSES[] = {
      [LOSS_STRESS] = {0},
      [LOSS_SAMMON] = {.power = 1},
      [LOSS_ELASTIC] = {.power = 2},
      [LOSS_HUBER] = {.robust = huber, .efficient = 1.345},
      [LOSS_TUKEY] = {.robust = tukey, .efficient = 4.685, .redescends = true},
  };
  return &LOSSES[loss];
}
