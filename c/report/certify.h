// Tests whether the map x of a numerical fit, whose stress the result has, is a global minimum.
#pragma once
#include "fit/objective.h"
#include "schema/result.h"

bool certify(Objective *objective, const double *x, Result *result, Error *error);
