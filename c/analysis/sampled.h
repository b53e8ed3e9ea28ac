// An analysis by the landmark method: the map comes from c/fast, and its stress from a sample of
// pairs.
#pragma once
#include "analysis/method.h"

bool sampled_init(Analysis *analysis, const Coordinates *given, const Observer *observer);
