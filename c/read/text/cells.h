// Splits a line into cells, and tells numbers from text.
#pragma once
#include "read/text/lines.h"

typedef struct {
  char *text; // trimmed, and without its quotes
  bool quoted;
} Cell;

typedef struct {
  Cell *cells;
  int count;
  int filled; // the count without the empty cells at the end
  long line;
  bool indented, ends_in_space;
  bool commented; // it may still be a header
  char *storage;
  int aside; // the field, from 1, that has been taken out of the cells; or 0
  const char *aside_text;
} Row;

typedef struct {
  char separator;      // ' ' stands for any run of spaces and tabs
  char point;          // the decimal mark
  bool grouped;        // the user named the mark, so the other one groups thousands
  const char *missing; // one more word for a missing value, or NULL
} Dialect;

// Reuses the row's memory.
bool row_split(Arena *arena, Row *row, Line line, char separator);

typedef enum { CELL_NUMBER, CELL_MISSING, CELL_TEXT } CellKind;

// The value is NaN unless the cell is a number.
CellKind cell_value(const char *text, const Dialect *dialect, double *value);

// Fails, naming the place, unless cell `index` is a number or missing.
bool row_value(const Row *row, int index, const Dialect *dialect, double *value, Error *error);

// True for a whole number from 0 to `most`.
bool cell_count(const char *text, double most, size_t *count);

// The number of marks in digits such as 1,234,567 that `mark` groups in threes; 0 for other text.
int thousands_marks(const char *text, char mark);

// Joins `count` cells into one, with spaces between.
void row_join(Row *row, int first, int count);

// Takes a field, counted from 1, out of the cells.
void row_set_aside(Row *row, int field);

// The number in the file, from 1, of the cell at `index`.
static inline int field_number(int aside, int index) {
  return index + 1 + (aside && index + 1 >= aside);
}
