// What anchors.h offers, for dissimilarities that are measured on features.
#pragma once
#include "data/metric.h"
#include "kernels/tile.h"

typedef struct FeatureAnchors FeatureAnchors;

// Dissimilarities are divided by `unit`. With `exact` each is the exact one, rounded; otherwise it
// is good to five digits. `measure` and `objects` must outlive the anchors.
FeatureAnchors *feature_anchors_new(Arena *arena, const Measure *measure, double unit, bool exact,
                                    const int *objects, int count);

// How many doubles a thread needs as `work`.
size_t feature_anchors_work(const FeatureAnchors *anchors);

// As anchors_measure. A pair that is present has weight 1.
void feature_anchors_measure(const FeatureAnchors *anchors, const int *objects, int count, int end,
                             float *delta, float *weight, double *work);
