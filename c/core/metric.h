// Dissimilarities from a table of features, as SciPy's pdist defines them.
#pragma once
#include "core/data.h"

// Gives `data` its triangle. The features are overwritten.
bool measure_features(Arena *arena, Coordinates *features, Metric metric, Data *data);
