// The kinds of plain table, which plain.c chooses among.
#pragma once
#include "read/layout/recognise.h"

// Asked before any line is taken.
bool is_phylip(Table *table);

bool read_phylip(Table *table);
bool read_matrix(Table *table, const Reading *reading);
