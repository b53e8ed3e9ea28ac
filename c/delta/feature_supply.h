// Features with a metric, as the supply of a triangle.
#pragma once
#include "core/supply.h"
#include "delta/metric.h"

// The pairs take over the features.
bool measure_supply(Arena *arena, const Measure *measure, Pairs *pairs);

// The measure whose unchanged values the pairs are, or NULL.
const Measure *measure_behind(const Pairs *pairs);
