#pragma once
#include "cli/options.h"

// Prints what INPUT is taken to be, and the options that say so.
bool describe_input(Options *options, Arena *arena);
