// One job, from the reading of its input to the delivery of its result.
#pragma once
#include "job/options.h"

// Gives this call the threads, memory and kernel of the settings, and refuses bad combinations.
bool prepare_job(const Settings *settings, Error *error);

bool run_job(Options *options, Arena *arena);
