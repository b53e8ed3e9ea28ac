// Repairs the head of a table that is split at spaces.
#pragma once
#include "read/collect/table.h"

bool labels_are_numbered(const Table *table);
bool join_header_words(Table *table);
bool restore_diagonal(Table *table);

// R prints a wide matrix in blocks of columns. Joining them needs the whole file in the head.
bool is_in_column_blocks(const Table *table);
bool join_column_blocks(Table *table);
