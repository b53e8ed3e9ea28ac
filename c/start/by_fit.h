#pragma once
#include "fit/fit.h"
#include "start/start.h"

// Improves x by a fit, and sets its stress. It may pause, as a start does.
bool start_by_fit(Start *start, Objective *objective, StopCriteria criteria, double *x,
                  double *stress);

// Anneals the unknowns by the objective's own steps. It pauses as a start does.
bool anneal_in_model(Start *start, Objective *objective, double *unknowns);
