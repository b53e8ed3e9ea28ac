#include "read/collect/grid.h"

#include <math.h>

bool claimed_objects(Reader *reader, const char *text, long line, int *nobj) {
  size_t count;
  if (!cell_count(text, MAX_OBJECTS, &count) || count < 2)
    return fail(reader->error,
                "line %ld claims %s objects, and there may be from 2 to %d; correct it", line,
                excerpt(text).text, MAX_OBJECTS);
  *nobj = (int)count;
  return true;
}

int grid_row_length(const Grid *grid, int row) {
  Parts parts = grid->parts;
  return parts.lower * row + parts.diagonal + parts.upper * (grid->square.nobj - 1 - row);
}

bool grid_is_full(const Grid *grid) { return grid->square.rows == grid->square.nobj; }

// Hands on the current row once it is whole, and any row after it that has no cells.
static bool pass_rows(Grid *grid) {
  Square *square = &grid->square;
  while (!grid_is_full(grid) && grid->filled == grid_row_length(grid, square->rows)) {
    int own = square->rows;
    for (int k = 0; !grid->parts.lower && k < own; k++) grid->row[k] = NAN;
    if (!grid->parts.diagonal || grid->void_diagonal) grid->row[own] = NAN;
    mark_missing(grid->reader, grid->row, (size_t)square->nobj);
    if (!square_add_row(square, own, grid->row)) return false;
    grid->filled = 0;
  }
  return true;
}

bool grid_begin(Grid *grid, int nobj) {
  Reader *reader = grid->reader;
  grid->square.reader = reader;
  grid->square.nobj = nobj;
  grid->square.is_triangle = grid->parts.lower != grid->parts.upper;
  if (!admit_triangle(reader, nobj)) return fail_at(reader->error, "it claims %d objects", nobj);
  grid->row = NEW(&reader->scratch, double, nobj);
  if (!grid->row) return false;
  for (int k = 0; k < nobj; k++) grid->row[k] = NAN;
  return pass_rows(grid);
}

bool grid_add(Grid *grid, double value) {
  int own = grid->square.rows, column = grid->filled++ + (grid->parts.lower ? 0 : own);
  grid->row[column + (column >= own && !grid->parts.diagonal)] = value;
  return pass_rows(grid);
}

bool grid_value(const Grid *grid, const Words *words, int row, double *value) {
  Reader *reader = grid->reader;
  Dialect dialect = {.point = '.',
                     .missing = reader->purpose == PURPOSE_DATA ? reader->settings->missing : NULL};
  if (words->ended)
    return fail(reader->error,
                "the file ends at line %ld, in row %d of the %d that it claims; copy it again",
                words->line, row + 1, grid->square.nobj);
  *value = NAN;
  return (grid->missing && word_is(words, grid->missing)) ||
         cell_value(words->text, &dialect, value) != CELL_TEXT ||
         fail(reader->error,
              "line %ld: '%s' is not a number, and row %d of %d needs %d of them; correct it, or "
              "write ? for a missing value",
              words->line, excerpt(words->text).text, row + 1, grid->square.nobj,
              grid_row_length(grid, row));
}

bool grid_read_row(Grid *grid, Words *words, int row) {
  double value = NAN;
  for (int left = grid_row_length(grid, row); left > 0; left--, words_next(words))
    if (!grid_value(grid, words, row, &value) || !grid_add(grid, value)) return false;
  return !failed(grid->reader->error);
}

bool grid_refuse_excess(const Grid *grid, const Words *words) {
  return fail(grid->reader->error,
              "line %ld: '%s' follows the last value for %d objects; correct the matrix, or the "
              "size and shape that the file declares",
              words->line, excerpt(words->text).text, grid->square.nobj);
}

bool grid_finish(Grid *grid, const char *format) {
  Parts parts = grid->parts;
  describe_layout(grid->reader, "%s %s", format,
                  parts.lower == parts.upper               ? "square matrix"
                  : parts.lower != grid->square.transposed ? "lower triangle"
                                                           : "upper triangle");
  return !failed(grid->reader->error) && square_finish(&grid->square);
}
