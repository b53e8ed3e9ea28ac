// Matrix Market, as coordinates or as an array. An entry that is not listed is a missing pair,
// or in a table of features 0.
#include <string.h>
#include <strings.h>

#include "read/collect/feature_table.h"
#include "read/collect/grid.h"
#include "read/collect/pair_list.h"
#include "read/collect/table.h"
#include "read/formats/format.h"

typedef struct {
  Table table;
  bool listed, symmetric;
  size_t nobj, columns, entries;
} Market;

// False at the end of the file.
static bool next_row(Market *market) {
  Reader *reader = market->table.reader;
  for (Line line; (line = lines_next(&reader->lines)).text;)
    if (line.text[strspn(line.text, " \t")] != '%')
      return row_split(&reader->scratch, &market->table.row, line, ' ');
  return false;
}

static bool read_head(Market *market) {
  Reader *reader = market->table.reader;
  Row *row = &market->table.row;
  if (!row_split(&reader->scratch, row, lines_next(&reader->lines), ' ')) return false;
  market->listed = is_among(cell_text(row, 2), "coordinate");
  market->symmetric = is_among(cell_text(row, 4), "symmetric");
  if (!is_among(cell_text(row, 2), "coordinate array") ||
      !is_among(cell_text(row, 3), "real double integer unsigned-integer") ||
      !is_among(cell_text(row, 4), "general symmetric"))
    return fail(reader->error, "this Matrix Market file does not hold dissimilarities; write it as "
                               "real, and general or symmetric");
  if (!next_row(market) || row->filled != 2 + market->listed ||
      !cell_count(cell_text(row, 0), MAX_OBJECTS, &market->nobj) ||
      !cell_count(cell_text(row, 1), MAX_OBJECTS, &market->columns) ||
      (market->listed && !cell_count(cell_text(row, 2), 1e15, &market->entries)))
    return fail(reader->error,
                "line %ld must give the rows and columns, at most %d, and the entries of a list; "
                "correct it",
                row->line, MAX_OBJECTS);
  size_t columns = market->columns;
  if (!market->listed)
    market->entries = market->symmetric ? triangle_size((int)columns + 1) : market->nobj * columns;
  return columns == market->nobj || (wants_table(reader) && !market->symmetric) ||
         fail(reader->error,
              "the matrix is %zu by %zu, not square; for a table of features, name a --metric",
              market->nobj, columns);
}

static bool add_cell(const Market *market, Entries *entries, const double at[2], double value) {
  Reader *reader = market->table.reader;
  for (int k = 0; k < 2; k++)
    if (!(at[k] >= 1 && at[k] <= (double)(k ? market->columns : market->nobj)) ||
        at[k] != (int)at[k])
      return fail(reader->error, "line %ld names no cell of a table of %zu by %zu; correct it",
                  market->table.row.line, market->nobj, market->columns);
  int32_t i = (int32_t)at[0] - 1, j = (int32_t)at[1] - 1;
  return value == 0 ||
         (entries_add(reader, entries, (Entry){i, j, value}) &&
          (!market->symmetric || i == j || entries_add(reader, entries, (Entry){j, i, value})));
}

static bool finish_table(const Market *market, Entries *entries) {
  Reader *reader = market->table.reader;
  reader->input->features = (Features){.nobj = (int)market->nobj, .nfeat = (int)market->columns};
  return features_from_entries(reader, entries) && features_skip_columns(reader) &&
         features_orient(reader, OBJECTS_ROWS, "an array has a row for each object");
}

// Entries on the side that --triangle ignores are left out. A symmetric file has both in one.
static bool add_pair(const Market *market, PairList *list, const double at[2], double value) {
  Triangle side = market->symmetric ? TRIANGLE_BOTH : chosen_triangle(list->reader);
  return (side == TRIANGLE_LOWER && at[0] < at[1]) || (side == TRIANGLE_UPPER && at[0] > at[1]) ||
         list_add_numbered(list, at[0], at[1], value, 1, market->table.row.line);
}

static bool read_matrix_market(Reader *reader) {
  Market market = {.table = {.reader = reader, .dialect = {.separator = ' ', .point = '.'}}};
  const Row *row = &market.table.row;
  if (!read_head(&market)) return false;
  bool is_table = wants_table(reader);
  if (!is_table) reader->data->pairs.nobj = (int)market.nobj;
  Entries entries = {0};
  PairList list = {.reader = reader, .unit = "line"};
  // An array comes by columns.
  Grid grid = {.reader = reader,
               .parts = {.lower = !market.symmetric, .diagonal = true, .upper = true},
               .square.transposed = !market.symmetric || chosen_triangle(reader) != TRIANGLE_UPPER};
  bool is_grid = !is_table && !market.listed;
  if (is_grid && !grid_begin(&grid, (int)market.nobj)) return false;
  size_t count = 0;
  for (double at[2] = {1, 1}, value; next_row(&market); count++) {
    if (count == market.entries || row->filled != (market.listed ? 3 : 1))
      return fail(
          reader->error,
          "line %ld is not one of the %zu entries that the header claims; correct one of them",
          row->line, market.entries);
    for (int k = 0; k < row->filled - 1; k++)
      row_value(row, k, &market.table.dialect, &at[k], reader->error);
    if (failed(reader->error) || !table_values(&market.table, row, row->filled - 1, 1, &value) ||
        !(is_table  ? add_cell(&market, &entries, at, value)
          : is_grid ? grid_add(&grid, value)
                    : add_pair(&market, &list, at, value)))
      return false;
    if (++at[0] > (double)market.nobj) at[1]++, at[0] = market.symmetric ? at[1] : 1;
  }
  if (count < market.entries)
    return fail(
        reader->error,
        "the file ends at line %ld, after %zu of the %zu entries that it claims; copy it again",
        reader->lines.number, count, market.entries);
  if (is_grid) return grid_finish(&grid, "Matrix Market array,");
  describe_layout(reader, "Matrix Market %s", market.listed ? "list" : "array");
  return is_table ? finish_table(&market, &entries)
                  : check_side(reader, reader->data->pairs.count) && list_finish(&list);
}

static bool claims(Reader *reader) {
  return strncasecmp(lines_peek(&reader->lines, 0).text, "%%MatrixMarket", 14) == 0;
}

const Format FORMAT_MATRIX_MARKET = {"Matrix Market", .claims = claims, .read = read_matrix_market};
