// Gower's coefficient is missing for two objects that have no feature to be compared by.
#pragma once
#include "data/metric.h"

// Counts those pairs in linear time. False if it cannot, or if some object lacks over a quarter of
// its pairs; all pairs must then be visited. `among` is NULL, or marks the objects whose
// pairs with each other are to be counted; that count holds if the one of all objects did.
bool count_gower_gaps(const Measure *measure, const bool *among, size_t *missing, Error *error);
