#include "delta/feature_anchors.h"

#include <math.h>

struct FeatureAnchors {
  const Measure *measure;
  double factor;
  const int *objects;
};

FeatureAnchors *feature_anchors_new(Arena *arena, const Measure *measure, double unit, bool exact,
                                    const int *objects, int count) {
  FeatureAnchors *anchors = NEW(arena, FeatureAnchors, 1);
  (void)exact, (void)count;
  if (anchors) *anchors = (FeatureAnchors){measure, 1 / unit, objects};
  return anchors;
}

size_t feature_anchors_work(const FeatureAnchors *anchors) { return !anchors; }

void feature_anchors_measure(const FeatureAnchors *anchors, const int *objects, int count, int end,
                             float *delta, float *weight, double *work) {
  (void)work;
  for (size_t at = 0; at < (size_t)end * BLOCK_SIZE; at++) {
    int lane = at % BLOCK_SIZE, anchor = anchors->objects[at / BLOCK_SIZE];
    double value = lane < count && objects[lane] != anchor
                       ? measure_pair(anchors->measure, pair_of(objects[lane], anchor))
                       : NAN;
    delta[at] = isnan(value) ? 0 : (float)(value * anchors->factor);
    if (weight) weight[at] = !isnan(value);
  }
}
