// Tables with a row for each object: features, or coordinates.
#include <math.h>
#include <stdlib.h>

#include "read/formats/plain.h"

static const char LABEL_NAMES[] = "label labels id name names sample sampleid sample_id sample-id "
                                  "#sampleid site object index row";

typedef struct {
  int first; // the first row of data in the head
  int width;
  const Row *header; // or NULL
  int shift;         // 1 when the header has no cell over the labels
  int label;         // its column, or -1
  bool *numeric;     // per column
} Columns;

static bool counts_up(const char *before, const char *text) {
  return is_integer(before) && is_integer(text) && strtod(text, NULL) == strtod(before, NULL) + 1;
}

static bool is_header(const Table *table, int at, int width) {
  const Row *row = &table->head[at];
  if (table->header) return table->header == CHOICE_YES;
  int texts = 0, numbers = 0, steps = 0;
  for (int k = 0; k < width; k++) {
    if (2 * count_kind(table, at + 1, k, CELL_NUMBER) <= table->count - at - 1) continue;
    texts += cell_kind(table, row, k) == CELL_TEXT;
    numbers += cell_kind(table, row, k) == CELL_NUMBER;
    steps += k && counts_up(cell_text(row, k - 1), cell_text(row, k));
  }
  // pandas numbers unnamed columns from 0.
  bool numbered = steps == width - 1 && is_among(cell_text(row, 0), "0") && at + 1 < table->count &&
                  (width > 4 || !is_integer(cell_text(row + 1, width - 1)));
  return texts >= MAX(1, numbers) || numbered || row->count == width - 1 ||
         (!*cell_text(row, 0) && numbers) || is_among(cell_text(row, 0), LABEL_NAMES);
}

// The width is that of the row in the middle, which is no title or footnote.
static void find_rows(const Table *table, Columns *columns) {
  int at = table->count / 2;
  while (at + 1 < table->count &&
         (table->head[at].commented || !count_numbers(table, &table->head[at])))
    at++;
  int width = columns->width = table->head[at].count;
  for (at = 0; at + 1 < table->count; at++) {
    const Row *row = &table->head[at];
    int numbers = count_numbers(table, row);
    bool fits = row->count >= width - 1 && row->filled <= width && (row->filled > 1 || width <= 2);
    if (row->commented || !numbers ? fits && !row[1].commented && count_numbers(table, row + 1)
                                   : fits || 2 * numbers > row->filled)
      break;
  }
  if (at + 1 < table->count && (table->head[at].commented || is_header(table, at, width))) {
    columns->header = &table->head[at++];
    columns->shift = columns->header->count == width - 1;
  }
  columns->first = at;
}

static bool is_running_number(const Table *table, int first) {
  for (int k = first + 1; k < table->count; k++)
    if (!counts_up(cell_text(&table->head[k - 1], 0), cell_text(&table->head[k], 0))) return false;
  return table->count - first > 3 && is_among(cell_text(&table->head[first], 0), "0 1");
}

static bool find_columns(const Table *table, Columns *columns) {
  Reader *reader = table->reader;
  const char *corner = columns->header ? cell_text(columns->header, 0) : "x";
  bool indexed = table->row_labels ? table->row_labels == CHOICE_YES
                                   : columns->shift || !*corner || is_among(corner, LABEL_NAMES);
  if (!indexed && !table->row_labels && columns->width > 1 &&
      is_running_number(table, columns->first) && reader->purpose == PURPOSE_DATA)
    return fail(reader->error, "the first column counts the rows, and may be labels or a feature; "
                               "say which with --row-labels yes or no");
  columns->label = -1;
  for (int k = 0; k < columns->width; k++) {
    int texts = count_kind(table, columns->first, k, CELL_TEXT),
        numbers = count_kind(table, columns->first, k, CELL_NUMBER);
    const char *name = columns->header && k >= columns->shift
                           ? cell_text(columns->header, k - columns->shift)
                           : "";
    if (!texts && !numbers && !*name) continue;
    if ((indexed && columns->label < 0) || (k == 0 && texts > numbers)) columns->label = k;
    else if (texts <= numbers) columns->numeric[k] = true;
    else if (is_among(name, LABEL_NAMES)) columns->label = k;
    else
      strings_addf(reader->arena, &reader->data->warnings,
                   "column %d%s%s holds text and is left out", k + 1, *name ? ", " : "",
                   excerpt(name).text);
  }
  return !failed(reader->error);
}

bool read_features(Table *table) {
  Reader *reader = table->reader;
  Columns columns = {0};
  find_rows(table, &columns);
  columns.numeric = NEW(&reader->scratch, bool, columns.width);
  if (!columns.numeric || !find_columns(table, &columns)) return false;
  Features *features = &reader->input->features;
  double *values = NEW(&reader->scratch, double, columns.width);
  table->taken = columns.first;
  for (Row *row; values && (row = table_next(table));) {
    int count = 0;
    if (row->count < columns.width || row->filled > columns.width)
      return fail(
          reader->error,
          "line %ld has %d fields, and the other rows have %d; give every row the same columns",
          row->line, row->filled, columns.width);
    if (columns.label >= 0 &&
        !add_cell_label(reader, &features->labels, row->cells[columns.label].text))
      return false;
    for (int k = 0; k < columns.width; k++) {
      if (!columns.numeric[k]) continue;
      if (!table_values(table, row, k, 1, &values[count])) return false;
      if (!isfinite(values[count++]))
        return fail(reader->error,
                    "line %ld, field %d is missing or infinite; fill it in, or remove the row or "
                    "the column",
                    row->line, k + 1);
    }
    features->nfeat = count;
    if (!features_add(reader->arena, features, values)) return false;
  }
  const Strings *labels = &features->labels;
  if (labels->count && is_among(labels->items[labels->count - 1], "total totals sum mean average"))
    strings_addf(reader->arena, &reader->data->warnings,
                 "the last row, %s, is taken as an object; remove it if it sums up the others",
                 labels->items[labels->count - 1]);
  describe_layout(reader, "table%s%s", columns.header ? ", header" : "",
                  columns.label >= 0 ? ", row labels" : "");
  return !failed(reader->error);
}
