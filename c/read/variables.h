// The known variables of the objects, for --constraints.
#pragma once
#include "read/collect/input.h"

// Gives the data the rows of the table that belong to its objects. The input lives in `scratch`.
bool take_variables(Arena *arena, Data *data, Input *input, Arena *scratch, const char *path);
