// A run of the program from files to files.
#pragma once
#include "cli/options.h"

bool run_job(Options *options, Arena *arena);
