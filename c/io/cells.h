// Splits a line into cells, and tells numbers from text.
#pragma once
#include "io/lines.h"

typedef struct {
  char *text; // trimmed, and without its quotes
  bool quoted;
} Cell;

typedef struct {
  Cell *cells;
  int count;
  int filled; // the count without the empty cells at the end
  long line;
  char *storage;
} Row;

typedef struct {
  char separator; // ' ' stands for any run of spaces and tabs
  char point;     // the decimal mark
} Dialect;

// Reuses the row's memory.
bool row_split(Arena *arena, Row *row, Line line, char separator);

typedef enum { CELL_NUMBER, CELL_MISSING, CELL_TEXT } CellKind;

// The value is NaN unless the cell is a number.
CellKind cell_value(const char *text, char point, double *value);

// Fails, naming the place, unless cell `index` is a number or missing.
bool row_value(const Row *row, int index, char point, double *value, Error *error);

// True for a whole number from 0 to `most`.
bool cell_count(const char *text, double most, size_t *count);
