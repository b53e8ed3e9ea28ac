// What becomes of a table once it is read: dissimilarities, or coordinates.
#pragma once
#include "read/collect/reader.h"

bool measure_table(Reader *reader);
bool table_to_coordinates(Reader *reader);
