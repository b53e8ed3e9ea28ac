// Features with a metric, as the supply of a triangle.
#pragma once
#include "data/metric.h"
#include "pairs/source.h"

// The pairs take over the features.
bool feature_source(Arena *arena, const Measure *measure, Pairs *pairs);

// The measure whose unchanged values the pairs are, or NULL.
const Measure *measure_behind(const Pairs *pairs);
