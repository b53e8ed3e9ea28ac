// Whether a sample of the pairs can stand for them all.
#pragma once
#include "data/anchors.h"
#include "data/data.h"

// A pair counts by its own weight if `weighted`, times its dissimilarity to the `power`. Also finds
// the units in which to pick pairs.
bool sample_can_stand_for(const Data *data, bool weighted, double power, bool ordinal,
                          Picking *picking, Arena *scratch);
