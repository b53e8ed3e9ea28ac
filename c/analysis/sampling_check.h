// Whether a sample of the pairs can stand for them all.
#pragma once
#include "data/anchors.h"
#include "data/data.h"

// A pair counts by its own weight, if the fit uses those, times its dissimilarity to this power.
double weight_exponent(const Settings *settings);

// Also finds the units in which to pick pairs. That of the weights is 0 if they go unused.
bool sample_can_stand_for(const Data *data, const Settings *settings, Picking *picking,
                          Error *error);
