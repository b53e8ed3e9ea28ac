// Plans the analysis of a job, and sets up its method.
#pragma once
#include "analysis/method.h"

// Lets the model prune the data and `given`, the map of --xinit or --fix or NULL, and plans the
// rest.
bool analysis_plan(Plan *plan, Arena *arena, Data *data, const Settings *settings,
                   Coordinates *given, size_t most_listed);

// Takes over the arrays of `data`.
bool analysis_init(Analysis *analysis, const Plan *plan, Arena *arena, Data *data,
                   const Settings *settings, const Coordinates *given, const Observer *observer);
