// Finds the separator and the decimal mark from the first lines.
#pragma once
#include "read/collect/reader.h"

// How many lines ahead are looked at before a file is streamed.
int head_length(Lines *lines);

bool find_separator(Reader *reader, Dialect *dialect);

// The separator must be known. With `labels_stand_alone`, a line of one quoted cell is no number.
bool find_decimal_mark(Reader *reader, Dialect *dialect, bool labels_stand_alone);

// Adds it to the summary.
void describe_dialect(Reader *reader, const Dialect *dialect);
