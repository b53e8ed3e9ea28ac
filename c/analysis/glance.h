// Whether a sample of the pairs can stand for them all.
#pragma once
#include "core/data.h"
#include "delta/anchors.h"

// A pair counts by its own weight if `weighted`, times its dissimilarity to the `power`. Also finds
// the units in which to pick pairs.
bool sample_can_stand_for(const Data *data, bool weighted, double power, bool ordinal,
                          Picking *picking, Arena *scratch);
