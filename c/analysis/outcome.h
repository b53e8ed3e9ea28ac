// From the best fit of a search to the blocks that are reported.
#pragma once
#include "analysis/method.h"

bool outcome_result(Analysis *analysis, Detail detail, Result *result);

// Sets what a result says of the analysis itself.
bool describe(const Analysis *analysis, const Attempt *attempt, bool final, Result *result);
