// --fast on data too large for an exact stress: the map comes from c/fast, and its stress from a
// sample of pairs.
#pragma once
#include "analysis/analysis.h"

// Takes the analysis on if it is such a one, and else leaves its method NULL.
bool sampled_init(Analysis *analysis, const Observer *observer);

// Whether the job is of the kind and size for it. A look at the values may still rule it out.
bool sampling_suits(const Data *data, const Settings *settings);
