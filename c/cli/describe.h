#pragma once
#include "cli/options.h"

// Prints what INPUT is taken to be, the plan of its fit, and the options that say how it is read.
bool describe_input(Options *options, Arena *arena);
