#pragma once
#include "read/collect/table.h"

// `header` is one from outside the table, or NULL.
bool read_pair_table(Table *table, const Row *header);
