// The report of a map whose pairs are too many to visit.
#pragma once
#include "fast/fast.h"
#include "schema/result.h"

// Fills a result that has been described. With `lists` it gets a sample of the pairs.
bool sampled_result(Arena *arena, const Settings *settings, const Data *data, const FastMap *map,
                    bool lists, Result *result);

// A stress from the same pairs for every map, so that small differences are not lost in sampling.
bool sampled_stress(const Settings *settings, const FastMap *map, double *stress, Error *error);
