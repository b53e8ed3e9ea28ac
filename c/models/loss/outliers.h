// What a result says of a robust fit: its loss, and the pairs that it sets aside.
#pragma once
#include "models/model.h"

// Each pair's |observed − d| at a block's map, and infinity for a missing pair. It uses the block's
// own workspace.
const double *find_misfits(const Objective *block, const double *map);

bool report_outliers(const Solution *solution, Result *result);
