// What is checked on the whole of a table, since no look at its first rows could tell.
#pragma once
#include "read/collect/reader.h"

// Leaves out, with a warning, a named row or column that is the sum of the others.
bool drop_totals(Reader *reader);

// Warns of a last row that is named as a total or a mean.
bool warn_of_total_row(Reader *reader);

// Warns of that, and of a column that is named as a total.
bool warn_of_totals(Reader *reader);

// Leaves out the columns that have neither a name nor a value, which separators at the end of each
// line give.
bool drop_blank_columns(Reader *reader);

// Warns of a column that seems to number the rows.
bool warn_of_serial_numbers(Reader *reader);

// Once the objects are the rows: warns of a matrix of distances, and of taxa that contain others.
bool warn_of_odd_features(Reader *reader);
