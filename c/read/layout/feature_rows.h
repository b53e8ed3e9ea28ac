// Where a table of features or coordinates begins: its width, its header and its first row of data.
#pragma once
#include "read/collect/table.h"

typedef struct {
  int first;        // the first row of data in the head
  int width;        // of the rows of data
  Strings headings; // [width], or empty when there is no header
  bool open_corner; // the header has nothing over the first column
  bool units;       // a row of units follows the header
} Outline;

// With `textual`, a row without any number may be data.
bool find_outline(const Table *table, bool textual, Outline *outline);

// Empty when there is no header.
const char *heading_of(const Outline *outline, int column);

// The cells of one column in the head's rows of data.
typedef struct {
  int numbers, whole, flags, texts; // True and False are flags, and no texts
} Tally;
Tally tally_column(const Table *table, int first, int column);
bool column_repeats(const Table *table, int first, int column);
