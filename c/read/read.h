// Reading a file of any format, which is recognised by its content.
#pragma once
#include "read/collect/input.h"

// What it reads lives in `arena`. Messages begin with the path.
bool read_input(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                Input *input);

// The same for data or weights in the form that a model needs. The weights of subjects may also be
// one matrix.
bool read_in_form(Arena *arena, const char *path, Purpose purpose, DataForm form,
                  const Settings *settings, Input *input);

// Gives the data the variables of --constraints.
bool read_variables(Arena *arena, const char *path, const Settings *settings, Data *data);

// Reads INPUT. The `map` of any --fix is read first, since new objects are measured as its own
// were.
bool read_job_input(Arena *arena, const char *path, DataForm form, Settings *settings, Input *map,
                    Input *input);

// read_job_input leaves the values unchecked. This must follow, on all ranks that share them.
bool validate_job_input(Arena *arena, const char *path, const Settings *settings, const Input *map,
                        Input *input);
