// Gower's coefficient is missing for two objects that have no feature to be compared by.
#pragma once
#include "data/metric.h"

// Counts those pairs in linear time. False if it cannot, or if some object lacks over a quarter of
// its pairs; all pairs must then be visited.
bool count_gower_gaps(const Measure *measure, size_t *missing, Error *error);
