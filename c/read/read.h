// Reading a file of any format, which is recognised by its content.
#pragma once
#include "read/collect/input.h"

// What it reads lives in `arena`. Messages begin with the path.
bool read_input(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                Input *input);

// Reads INPUT. The `map` of any --fix is read first, since new objects are measured as its own
// were.
bool read_job_input(Arena *arena, const char *path, Settings *settings, Input *map, Input *input);

// That leaves the values unchecked. This must follow, on all ranks that share them.
bool settle_job_input(Arena *arena, const char *path, const Settings *settings, const Input *map,
                      Input *input);
