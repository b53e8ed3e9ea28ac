// A table whose rows and columns are both objects.
#pragma once
#include "read/collect/reader.h"

// Turns the input's table into data with a pair for each cell that is present.
bool table_to_pairs(Reader *reader);
