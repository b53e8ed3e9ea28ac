#include "read/collect/matrix.h"

#include <math.h>
#include <string.h>

#define FEATURES_HINT "if its rows are objects and its columns features, name a --metric"

static const char *const SHAPE_NAMES[] = {"square matrix",
                                          "lower triangle",
                                          "lower triangle with diagonal",
                                          "lower triangle",
                                          "upper triangle with diagonal",
                                          "upper triangle",
                                          "upper triangle"};

int values_in_row(const Layout *layout, int r) {
  if (is_lower(layout->shape)) return r + (layout->shape != SHAPE_LOWER);
  return is_ragged_upper(layout->shape) ? MAX(0, layout->width - r) : layout->width;
}

RowSpan span_to_read(const Reader *reader, const Layout *layout, int r, int own_column) {
  Triangle side = layout->shape == SHAPE_SQUARE ? chosen_triangle(reader) : TRIANGLE_BOTH;
  return (RowSpan){side == TRIANGLE_UPPER ? own_column : 0,
                   side == TRIANGLE_LOWER ? own_column + 1 : values_in_row(layout, r)};
}

int first_value(const Table *table, const Layout *layout, const Row *row) {
  if (!layout->lead || table->dialect.separator != ' ') return layout->lead;
  return words_of_label(table, row) + layout->lead - 1;
}

bool is_padding(const Table *table, const Row *row, int first, int end) {
  double value;
  for (int k = first; k < MIN(end, row->filled); k++)
    if (cell_value(row->cells[k].text, &table->dialect, &value) == CELL_TEXT || fabs(value) > 0)
      return false;
  return true;
}

// The last row of a square may have no values, or lack its diagonal cell.
static bool may_end_early(const Table *table, const Row *row, int first, int end) {
  return row->filled <= first ||
         (row->count == end - 1 && table->dialect.separator != ' ' &&
          (!is_padding(table, row, end - 2, end) || is_padding(table, row, first, end)));
}

// Among rows that are padded to one length, a shorter one has pulled a blank into its values, or
// lets a column of labels pass for values.
static bool has_lost_a_cell(const Table *table, const Layout *layout, const Row *row, int end) {
  if (!is_lower(layout->shape) || layout->first + 2 >= table->count ||
      (row->filled >= end && (layout->shape != SHAPE_LOWER_SHIFTED || layout->lead)))
    return false;
  const Row *top = &table->head[layout->first];
  int padded = top[0].count == top[1].count || top[0].count == top[2].count ? top[0].count
               : top[1].count == top[2].count                               ? top[1].count
                                                                            : 0;
  return row->count < padded;
}

static bool closing_fits(const Table *table, const Layout *layout, const Row *row, int end) {
  CellKind next = cell_kind(table, row, end);
  if (next == CELL_TEXT || layout->closing == CLOSING_NAMES) return next == CELL_TEXT;
  return next == CELL_MISSING && row->count >= end &&
         (row->filled <= end + 1 || cell_kind(table, row, row->filled - 1) == CELL_TEXT);
}

bool row_fits(const Table *table, const Layout *layout, const Row *row, int r) {
  int first = first_value(table, layout, row), end = first + values_in_row(layout, r);
  if (layout->shape == SHAPE_UPPER_SHIFTED && !is_padding(table, row, first, first + r))
    return false;
  if (layout->closing) return closing_fits(table, layout, row, end);
  if (row->count < end)
    return layout->shape == SHAPE_SQUARE && r == layout->width - 1 &&
           may_end_early(table, row, first, end);
  if (row->filled <= end) return !has_lost_a_cell(table, layout, row, end);
  return layout->shape == SHAPE_LOWER_SHIFTED && row->count == table->head[layout->first].count &&
         is_padding(table, row, end, row->filled);
}

bool matrix_begin(Matrix *matrix) {
  Reader *reader = matrix->table->reader;
  const Layout *layout = &matrix->layout;
  matrix->square = (Square){.reader = reader, .nobj = layout->nobj};
  matrix->columns.strings = &matrix->names;
  for (int k = layout->corner; layout->header && k < end_of_names(layout); k++)
    if (!add_cell_label(reader, &matrix->names, layout->header->cells[k].text)) return false;
  if (!index_update(&reader->scratch, &matrix->columns)) return false;

  if (layout->shape == SHAPE_LOWER_SHIFTED && has_row_labels(layout))
    add_label(reader, &reader->data->labels, matrix->names.count ? matrix->names.items[0] : "1");
  describe_layout(reader, "%s", SHAPE_NAMES[layout->shape]);
  return !failed(reader->error);
}

// Whether `count` values are those of the row before, and a gap or a 0 lies between the two
// objects.
static bool are_doubled(const double *values, const double *before, int count, double between) {
  bool any = false;
  for (int k = 0; k < count && !(fabs(between) > 0); k++) {
    if (values[k] != before[k] && !(isnan(values[k]) && isnan(before[k]))) return false;
    any |= fabs(values[k]) > 0;
  }
  return any;
}

// A padded square with a repeated row looks like the triangle of one more object. So does a true
// triangle with two equal objects, so the user is asked.
static bool check_doubling(const Matrix *matrix, const Row *row, bool doubled) {
  const Layout *layout = &matrix->layout;
  Reader *reader = matrix->table->reader;
  return !doubled || has_row_labels(layout) || reader->settings->input_format ||
         row->count != matrix->table->head[layout->first].count ||
         fail(reader->error,
              "line %ld repeats the row before it; remove it, or if these are two objects give "
              "--input-format %s",
              row->line, is_lower(layout->shape) ? "lower" : "upper");
}

static bool add_lower_row(Matrix *matrix, const Row *row, int first) {
  Reader *reader = matrix->table->reader;
  Pairs *pairs = &reader->data->pairs;
  int object = matrix->rows + is_shifted(matrix->layout.shape);
  if (!reserve_values(reader->arena, &pairs->delta, pairs->count + (size_t)object + 1) ||
      !table_values(matrix->table, row, first, values_in_row(&matrix->layout, matrix->rows),
                    stored_delta(pairs) + pairs->count))
    return false;
  const double *values = stored_delta(pairs) + pairs->count;
  if (matrix->layout.shape == SHAPE_LOWER_SHIFTED &&
      !check_doubling(
          matrix, row,
          are_doubled(values, values - matrix->rows, matrix->rows, values[matrix->rows])))
    return false;
  pairs->count += (size_t)object;
  if (matrix->layout.shape == SHAPE_LOWER_DIAGONAL)
    diagonal_add(&matrix->square.diagonal, object, stored_delta(pairs)[pairs->count]);
  return true;
}

// The row's own column, or -1.
static int column_of_row(Matrix *matrix, const Row *row) {
  Reader *reader = matrix->table->reader;
  if (!matrix->layout.by_label || matrix->columns.repeated) return matrix->rows;
  const char *label = reader->data->labels.items[matrix->rows];
  int column = index_find(&matrix->columns, label);
  if (column < 0 && !matrix->square.shuffled)
    column = matrix->rows; // R changes some names in a header
  if (column < 0 || square_has_row(&matrix->square, column)) {
    fail(reader->error,
         "line %ld: the row %s has no column of its own; give rows and columns the same labels",
         row->line, label);
    return -1;
  }

  return column;
}

static bool add_full_row(Matrix *matrix, const Row *row, int first) {
  const Layout *layout = &matrix->layout;
  int count = row ? values_in_row(layout, matrix->rows) : 0,
      column = row ? column_of_row(matrix, row) : matrix->rows;
  if (column < 0 || !RESERVE(&matrix->table->reader->scratch, matrix->values, (size_t)layout->nobj))
    return false;
  RowSpan span = span_to_read(matrix->table->reader, layout, matrix->rows, column);
  if (row && !table_values(matrix->table, row, first + span.from, span.end - span.from,
                           matrix->values + layout->nobj - count + span.from))
    return false;
  int absent =
      row && layout->shape == SHAPE_UPPER_SHIFTED ? matrix->rows + 1 : layout->nobj - count;
  for (int k = 0; k < absent; k++) matrix->values[k] = NAN;
  if (row && matrix->rows && layout->shape == SHAPE_UPPER_SHIFTED) {
    const double *before = stored_delta(&matrix->table->reader->data->pairs) +
                           triangle_start(layout->nobj, matrix->rows - 1);
    if (!check_doubling(
            matrix, row,
            are_doubled(matrix->values + absent, before + 1, layout->nobj - absent, *before)))
      return false;
  }
  return square_add_row(&matrix->square, column, matrix->values);
}

static bool refuse_end(const Matrix *matrix, int expected) {
  Reader *reader = matrix->table->reader;
  return fail(reader->error,
              "the file ends at line %ld, after %d of the %d rows expected. If it is cut short, "
              "copy it again; " FEATURES_HINT,
              reader->lines.number, matrix->rows, expected);
}

static bool refuse_row(const Matrix *matrix, const Row *row, int first) {
  const Table *table = matrix->table;
  const Layout *layout = &matrix->layout;
  int needed = values_in_row(layout, matrix->rows);
  if (row->filled - first < needed && matrix->rows + 1 < layout->nobj &&
      table->taken == table->count && !lines_peek(&table->reader->lines, 0).text)
    return refuse_end(matrix, layout->width);
  return fail(table->reader->error,
              "line %ld has %d values, and row %d of this %s needs %d; write NA for a missing one, "
              "or name the layout with --input-format",
              row->line, MAX(0, row->filled - first), matrix->rows + 1, SHAPE_NAMES[layout->shape],
              needed);
}

// The most rows that there may be.
static int row_limit(const Matrix *matrix) {
  if (matrix->layout.nobj) return matrix->layout.nobj;
  return matrix->names.count ? matrix->names.count + 1 - is_shifted(matrix->layout.shape)
                             : MAX_OBJECTS;
}

static bool add_closing_label(Matrix *matrix, Row *row) {
  Reader *reader = matrix->table->reader;
  int at = values_in_row(&matrix->layout, matrix->rows);
  if (matrix->table->dialect.separator == ' ') row_join(row, at, row->filled - at);
  return add_cell_label(reader, &reader->data->labels, cell_text(row, at));
}

// Where no header says how many rows there are, only a gap tells a caption from a row cut short.
static bool is_footnote(const Matrix *matrix, const Row *row) {
  const Layout *layout = &matrix->layout;
  bool open_ended = is_lower(layout->shape) && !layout->nobj;
  if (matrix->rows >= row_limit(matrix) - open_ended) return !count_numbers(matrix->table, row);
  if (!open_ended || layout->header || matrix->rows < 2) return false;
  bool is_prose = strchr(row->cells[0].text, ' ') || cell_kind(matrix->table, row, 1) == CELL_TEXT;
  return (matrix->footnote || (row->line > matrix->line + 1 && is_prose)) &&
         2 * count_numbers(matrix->table, row) < matrix->rows - 1;
}

bool matrix_add_row(Matrix *matrix, Row *row) {
  const Table *table = matrix->table;
  const Layout *layout = &matrix->layout;
  Reader *reader = table->reader;
  int first = first_value(table, layout, row), limit = row_limit(matrix);
  if (is_footnote(matrix, row)) return matrix->footnote = true;
  matrix->footnote = false;
  matrix->line = row->line;
  if (matrix->rows == limit)
    return fail(reader->error,
                "it is not square: line %ld is row %d under %d columns; " FEATURES_HINT, row->line,
                limit + 1, MAX(layout->width, matrix->names.count));
  if (layout->shape == SHAPE_UPPER_SHIFTED && matrix->rows == layout->width &&
      !count_numbers(table, row))
    row->count = row->filled = MIN(row->count, first);
  else if (!row_fits(table, layout, row, matrix->rows)) return refuse_row(matrix, row, first);
  if (layout->closing == CLOSING_NAMES && !add_closing_label(matrix, row)) return false;
  if (first > 1 && table->dialect.separator == ' ') row_join(row, 0, first), first = 1;
  if (first && !add_cell_label(reader, &reader->data->labels, cell_text(row, first - 1)))
    return false;
  bool has_values = matrix->rows || layout->shape >= SHAPE_UPPER_DIAGONAL;
  if (!matrix->bare && has_values && first && row->filled == first &&
      index_find(&matrix->columns, cell_label(cell_text(row, first - 1))) < 0)
    matrix->bare = row->line;
  if (!(is_lower(layout->shape) ? add_lower_row : add_full_row)(matrix, row, first)) return false;
  matrix->rows++;
  return true;
}

// A title among padded rows passes for an object. In a lower triangle it leaves every row from
// there on a value short; in an upper one only the last row is rightly empty.
static bool warn_of_inner_title(const Matrix *matrix) {
  Reader *reader = matrix->table->reader;
  const Pairs *pairs = &reader->data->pairs;
  Shape shape = matrix->layout.shape;
  if (!matrix->bare) return true;
  bool suspect = is_lower(shape)
                     ? isnan(stored_delta(pairs)[pairs->count - (shape != SHAPE_LOWER_DIAGONAL)])
                     : matrix->bare != matrix->line;
  return !suspect ||
         warnings_add(reader->arena, &reader->data->warnings, "row_without_values",
                      "line %ld has no values, and is read as an object; if it is a title, start "
                      "it with #, and if not, write NA for its values",
                      matrix->bare);
}

static bool finish_lower(Matrix *matrix) {
  Reader *reader = matrix->table->reader;
  Data *data = reader->data;
  int shift = is_shifted(matrix->layout.shape),
      expected = MAX(matrix->layout.nobj, matrix->names.count);
  data->pairs.nobj = matrix->rows + shift;
  if (data->pairs.nobj < expected) return refuse_end(matrix, expected - shift);
  int misplaced = -1, found = 0;
  for (int k = 0; k < MIN(data->labels.count, matrix->names.count); k++) {
    found += index_find(&matrix->columns, data->labels.items[k]) >= 0;
    if (misplaced < 0 && strcmp(data->labels.items[k], matrix->names.items[k]) != 0) misplaced = k;
  }
  if (misplaced >= 0 && found == matrix->names.count)
    return fail(
        reader->error,
        "row %d is %s, and column %d is %s; give a triangle's rows and columns the same order",
        misplaced + 1, data->labels.items[misplaced], misplaced + 1,
        matrix->names.items[misplaced]);
  if (!check_side(reader, chosen_triangle(reader) != TRIANGLE_UPPER)) return false;
  triangle_from_rows(stored_delta(&data->pairs), data->pairs.nobj);
  return diagonal_check(&matrix->square.diagonal, reader);
}

static bool finish_full(Matrix *matrix) {
  Square *square = &matrix->square;
  // The last row of an upper triangle has no pairs, so it may be absent.
  bool optional = !square->lower.others && !square->shuffled &&
                  (matrix->rows > 1 || is_shifted(matrix->layout.shape));
  if (matrix->rows < square->nobj - optional)
    return refuse_end(matrix, square->nobj - is_shifted(matrix->layout.shape));
  if (matrix->rows < square->nobj && !add_full_row(matrix, NULL, 0)) return false;
  square->is_triangle = matrix->layout.shape != SHAPE_SQUARE;
  return square_finish(square);
}

bool matrix_finish(Matrix *matrix) {
  Reader *reader = matrix->table->reader;
  Strings *labels = &reader->data->labels, *names = &matrix->names;
  if (failed(reader->error) || !warn_of_inner_title(matrix) ||
      !(is_lower(matrix->layout.shape) ? finish_lower : finish_full)(matrix))
    return false;
  if (labels->count && !*labels->items[labels->count - 1] && !*labels->items[labels->count / 2])
    labels->count = 0; // an empty margin
  describe_layout(reader, "%s%s", names->count ? ", header" : "",
                  labels->count ? ", row labels" : "");
  if (matrix->layout.closing)
    describe_layout(reader, matrix->layout.closing == CLOSING_NAMES ? " after the values"
                                                                    : ", notes left out");
  // The header names the objects that have no row label. That of a shifted upper triangle lacks the
  // first.
  int lacking = is_lower(matrix->layout.shape) ? 0 : reader->data->pairs.nobj - names->count;
  if (names->count && !labels->count && lacking && !strings_number(reader->arena, labels, 1))
    return false;
  while (names->count && labels->count - lacking < names->count && labels->count >= lacking)
    if (!add_label(reader, labels, names->items[labels->count - lacking])) return false;
  return true;
}
