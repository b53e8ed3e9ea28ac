// A pair source that computes dissimilarities from features by a metric.
#pragma once
#include "data/metric.h"
#include "pairs/source.h"

// The pairs take over the features.
bool feature_source(Arena *arena, const Measure *measure, Pairs *pairs);

// The measure from which the pairs are computed; NULL if there is none, or they have been changed.
const Measure *measure_behind(const Pairs *pairs);
