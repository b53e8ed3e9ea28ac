// A text table as rows of cells. Its first rows, the head, are held so that the layout can be
// recognised; the rest are streamed.
#pragma once
#include "read/collect/reader.h"

typedef struct {
  Reader *reader;
  Dialect dialect;
  Choice header, row_labels; // what the user said
  Row *head;
  int count;     // of the head
  int taken;     // the next row of the head to hand out
  bool whole;    // the head is the whole file
  bool begun;    // a row of numbers has been seen, so no comment can be the header
  bool numbered; // between spaces, labels end in a number, as "Site 12" does
  int aside;     // the field, from 1, that is taken out of each row; or 0
  Row row;
} Table;

// Takes up to so many more lines into the head.
bool hold_rows(Table *table, int lines);
void drop_inner_comments(Table *table);

// The next row, or NULL at the end or after a failure.
Row *table_next(Table *table);

// Reads `count` cells from `first` on. Those that the row lacks, and --missing, are NaN.
bool table_values(const Table *table, const Row *row, int first, int count, double *values);

// Past the end of the row a cell is empty.
const char *cell_text(const Row *row, int index);
CellKind cell_kind(const Table *table, const Row *row, int index);
int count_numbers(const Table *table, const Row *row);
// In one column of the head, from row `first` on.
int count_kind(const Table *table, int first, int column, CellKind kind);

// Digits alone, as a label or an index would be written.
bool is_integer(const char *text);

// Whether the text is one of the words, which are separated by spaces; in any case.
bool is_among(const char *text, const char *words);

// Between spaces, how many of the row's cells make its label.
int words_of_label(const Table *table, const Row *row);
