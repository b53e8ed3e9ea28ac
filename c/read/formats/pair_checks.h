// What may be wrong with a list of pairs although each of its lines is sound.
#pragma once
#include "read/layout/pair_fields.h"

// Before reading: there is one value column, and it holds what the options say.
bool check_value_column(const Table *table, const PairFields *fields);

// After reading: the names are those of objects, each in one spelling.
bool check_objects(const Table *table, const PairFields *fields);
