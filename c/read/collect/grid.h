// A matrix whose size and shape its file declares, filled one value at a time.
#pragma once
#include "read/collect/square.h"
#include "read/text/words.h"

// The cells that each row has.
typedef struct {
  bool lower, diagonal, upper;
} Parts;

// Start with {.reader, .parts}.
typedef struct {
  Reader *reader;
  Parts parts;
  const char *missing; // the format's own word for a missing value, or NULL
  bool void_diagonal;  // the diagonal's cells are placeholders, and are ignored
  Square square;
  double *row;
  int filled; // values in the current row
} Grid;

// Reads a number of objects that a header claims.
bool claimed_objects(Reader *reader, const char *text, long line, int *nobj);

bool grid_begin(Grid *grid, int nobj);
int grid_row_length(const Grid *grid, int row);
bool grid_is_full(const Grid *grid);
bool grid_add(Grid *grid, double value);

// The value of the current word, which belongs to this row.
bool grid_value(const Grid *grid, const Words *words, int row, double *value);

// Adds a row's values from the current word on, and moves to the word after them.
bool grid_read_row(Grid *grid, Words *words, int row);

// Fails: the current word comes after the last value.
bool grid_refuse_excess(const Grid *grid, const Words *words);

// Describes the data as "FORMAT lower triangle" or the like.
bool grid_finish(Grid *grid, const char *format);
