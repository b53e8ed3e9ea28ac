#pragma once
#include "analysis/plan.h"

// Before any work: refuses what cannot be done for data of this size, and warns of what will be
// slow and of the options that the plan has no use for. The warnings join the data's.
bool review_plan(const Plan *plan, Arena *arena, Data *data, const Settings *settings);
