// The steps of --standardize, as vegan's decostand defines them.
#pragma once
#include "data/features.h"
#include "schema/settings.h"

// Refuses a step that does not exist, and a pseudocount that no step takes.
bool standardize_check(const Settings *settings, Error *error);

// Whether a step gives each feature a unit of its own.
bool standardize_scales_columns(const Settings *settings);

// With `any_origin` the metric is the same wherever a feature's zero lies, so zscore need not
// centre, and a sparse table stays sparse.
bool standardize(Arena *arena, Features *features, const Settings *settings, bool any_origin);
