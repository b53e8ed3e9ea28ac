#include "data/curve.h"

#include <math.h>

#include "pairs/ties.h"

enum { LEAST_POINTS = 32 }; // on a rating scale every step is a jump
#define JUMP 1.2            // the last disparity over the one before

double on_curve(Curve curve, double delta) {
  size_t low = 0, high = curve.count - 1;
  if (delta <= curve.delta[low] || delta >= curve.delta[high]) {
    size_t end = delta <= curve.delta[low] ? low : high;
    return curve.dhat[end] * (curve.delta[end] > 0 ? delta / curve.delta[end] : 1);
  }
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    *(curve.delta[middle] <= delta ? &low : &high) = middle;
  }
  double share = (delta - curve.delta[low]) / (curve.delta[high] - curve.delta[low]);
  return curve.dhat[low] + share * (curve.dhat[high] - curve.dhat[low]);
}

bool has_open_tie(Curve curve) {
  return !curve.ties_kept && curve.count >= LEAST_POINTS &&
         curve.dhat[curve.count - 1] > JUMP * curve.dhat[curve.count - 2];
}

bool is_in_last_tie(Curve curve, double delta) {
  double top = curve.delta[curve.count - 1];
  return fabs(delta - top) <= SINGLE_ROUNDING * top;
}
