// The kinds of plain table, which plain.c chooses among.
#pragma once
#include "read/layout/recognise.h"

// Asked before any line is taken.
bool is_phylip(Table *table);
bool is_pair_table(const Table *table);

bool read_phylip(Table *table);
bool read_pair_table(Table *table);
bool read_matrix(Table *table, const Reading *reading);
