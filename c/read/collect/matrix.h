// Matrices and triangles in text: their layouts, and filling the pairs from their rows.
#pragma once
#include "read/collect/square.h"
#include "read/collect/table.h"

typedef enum {
  SHAPE_SQUARE,
  SHAPE_LOWER,          // row r has r values; the first row is a label alone
  SHAPE_LOWER_DIAGONAL, // r + 1 values
  SHAPE_LOWER_SHIFTED,  // r + 1 values, and the first object has no row
  SHAPE_UPPER_DIAGONAL, // n - r values
  SHAPE_UPPER,          // n - r - 1 values
  SHAPE_UPPER_SHIFTED,  // n - 1 cells, and the first object has no column
  SHAPE_COUNT
} Shape;

// What follows the values in a row.
typedef enum { CLOSING_NONE, CLOSING_NOTES, CLOSING_NAMES } Closing;

typedef struct {
  Shape shape;
  Closing closing;
  int first;         // the first row of values in the head
  int lead;          // cells before the values; the last is the label, unless it is empty
  int width;         // values in the widest row; 0 for a lower triangle
  int nobj;          // 0 until a lower triangle ends
  const Row *header; // or NULL
  int corner;        // its cells before the names
  bool by_label;     // rows are matched to columns by their labels
} Layout;

static inline bool is_lower(Shape shape) {
  return shape >= SHAPE_LOWER && shape <= SHAPE_LOWER_SHIFTED;
}
static inline bool is_shifted(Shape shape) {
  return shape == SHAPE_LOWER_SHIFTED || shape >= SHAPE_UPPER;
}

static inline bool is_ragged_upper(Shape shape) {
  return shape == SHAPE_UPPER || shape == SHAPE_UPPER_DIAGONAL;
}
static inline bool has_row_labels(const Layout *layout) {
  return layout->lead || layout->closing == CLOSING_NAMES;
}
// Where the names in the header end.
static inline int end_of_names(const Layout *layout) {
  return layout->closing ? layout->corner + layout->width : layout->header->filled;
}
// The first row of the head that is no title.
static inline int top_row(const Layout *layout) { return layout->first - (layout->header != NULL); }

// How many values row `r` has.
int values_in_row(const Layout *layout, int r);

// Those of them that are read. What --triangle ignores may be anything, such as stars for p-values.
typedef struct {
  int from, end;
} RowSpan;
RowSpan span_to_read(const Reader *reader, const Layout *layout, int r, int own_column);

// Where the row's values start. Between spaces, a label may be several words.
int first_value(const Table *table, const Layout *layout, const Row *row);

// Whether the cells [first, end) are all missing or zero.
bool is_padding(const Table *table, const Row *row, int first, int end);

// Whether the row has as many cells as row `r` must.
bool row_fits(const Table *table, const Layout *layout, const Row *row, int r);

// Takes rows one at a time. Start with {.table, .layout}.
typedef struct {
  const Table *table;
  Layout layout;
  int rows;
  long line;     // of the last of them
  bool footnote; // a footnote has followed the rows
  long bare;     // the first inner line that is only a label which the header lacks, or 0
  Square square;
  double *values;
  Strings names; // of the columns
  StringIndex columns;
} Matrix;

bool matrix_begin(Matrix *matrix);
bool matrix_add_row(Matrix *matrix, Row *row);
bool matrix_finish(Matrix *matrix);
