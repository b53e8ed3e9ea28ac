// PHYLIP: the number of objects, then a record for each, which may be wrapped over several lines.
// A record is a name and values. A strict name is ten columns wide and may touch the first value.
#include <math.h>
#include <string.h>

#include "read/formats/plain.h"

enum { STRICT_NAME = 10, MOST_TITLES = 20 };

typedef struct {
  char *text;
  long line;
} Record;

static bool split(Table *table, Line line) {
  return line.text && row_split(&table->reader->scratch, &table->row, line, ' ');
}

// How far ahead the line with the number of objects is, or -1.
static int find_count(Table *table) {
  for (int k = 0; k < MOST_TITLES && split(table, lines_peek(&table->reader->lines, k)); k++) {
    if (table->row.filled == 1 && is_integer(table->row.cells[0].text)) return k;
    if (*table->row.cells[0].text != '#' && count_numbers(table, &table->row) > 1) break;
  }
  return -1;
}

bool is_phylip(Table *table) {
  Lines *lines = &table->reader->lines;
  const Row *row = &table->row;
  int at = strchr("\t ", table->dialect.separator) ? find_count(table) : -1;
  double count = 0;
  if (at >= 0) cell_value(row->cells[0].text, &table->dialect, &count);
  if (count < 2 || !split(table, lines_peek(lines, at + 1))) return false;
  if (cell_kind(table, row, 0) == CELL_TEXT)
    return count_numbers(table, row) || row->filled != count;
  if (!is_integer(row->cells[0].text)) return count > 2 && row->filled == count + 1;
  // With numbers as names, it must not be a bare triangle or a column of whole numbers.
  if (row->filled > 2) return row->filled != count || !is_among(row->cells[0].text, "0 1");
  if (row->filled == 2) return !row->cells[1].text[strspn(row->cells[1].text, "0.,")];
  return split(table, lines_peek(lines, at + 2)) && row->filled == 2 &&
         is_integer(row->cells[0].text);
}

static bool continues(const Table *table, const char *line, const char *record) {
  char word[64] = {0};
  double value;
  size_t indent = strspn(line, " \t");
  memcpy(word, line + indent, MIN(sizeof word - 1, strcspn(line + indent, " \t")));
  return cell_value(word, &table->dialect, &value) != CELL_TEXT &&
         ((indent && !strchr(" \t", *record)) ||
          (!isnan(value) && !is_integer(word) && !strchr(line, '\t')));
}

// False at the end of the file.
static bool next_record(Table *table, Record *record) {
  Reader *reader = table->reader;
  size_t length = 0;
  for (Line line; (line = lines_peek(&reader->lines, 0)).text; lines_next(&reader->lines)) {
    if (line.text[0] == '#' && strchr("# ", line.text[1])) continue;
    if (length && !continues(table, line.text, record->text)) break;
    if (!length) record->line = line.number;
    size_t more = strlen(line.text);
    if (!RESERVE(&reader->scratch, record->text, length + more + 3)) return false;
    memcpy(record->text + length, line.text, more);
    memcpy(record->text + length + more, " ", 2);
    length += more + 1;
  }
  return length > 0;
}

// Whether the last `count` cells are values, and those before them a name.
static bool ends_in_values(Table *table, const Record *record, int count) {
  const Row *row = &table->row;
  int words = row->count - count;
  if (words < 1 || (count && cell_kind(table, row, words) == CELL_TEXT)) return false;
  size_t end =
      (size_t)(row->cells[words - 1].text - row->storage) + strlen(row->cells[words - 1].text);
  bool delimited = end <= STRICT_NAME || end == strcspn(record->text, "\t");
  for (int k = 1; k < words; k++)
    if (cell_kind(table, row, k) == CELL_NUMBER && !(delimited && is_integer(row->cells[k].text)))
      return false;
  return true;
}

// Leaves a name and `count` values in the table's row, if the record has them.
static bool split_record(Table *table, Record *record, int count) {
  Line line = {record->text, record->line};
  bool fits = split(table, line) && ends_in_values(table, record, count);
  size_t length = strlen(record->text);
  if (!fits && length > STRICT_NAME && !strchr(record->text, '\t')) {
    char *rest = record->text + STRICT_NAME;
    memmove(rest + 1, rest, length - STRICT_NAME + 1);
    *rest = ' ';
    fits = count && split(table, line) && ends_in_values(table, record, count) &&
           table->row.cells[table->row.count - count].text > table->row.storage + STRICT_NAME;
    memmove(rest, rest + 1, length - STRICT_NAME + 1);
  }
  if (!fits) {
    split(table, line);
    return false;
  }
  row_join(&table->row, 0, table->row.count - count);
  table->row.cells[0].quoted = true; // so that it stays one label
  return true;
}

// How many of the first records fit the layout.
static int count_fitting(Table *table, const Layout *layout, Record *records, int count) {
  double diagonal[2] = {0, 0};
  for (int r = 0; r < count; r++) {
    if (!split_record(table, &records[r], values_in_row(layout, r))) return r;
    if (layout->shape != SHAPE_LOWER && layout->shape != SHAPE_UPPER)
      cell_value(cell_text(&table->row, layout->shape == SHAPE_UPPER_DIAGONAL ? 1 : r + 1),
                 &table->dialect, &diagonal[r]);
  }
  return disagree(diagonal[0], diagonal[1], 1) ? 1 : count; // they may be the ends of names
}

static Layout find_layout(Table *table, int nobj, Record *records, int count) {
  static const Shape SHAPES[] = {SHAPE_SQUARE, SHAPE_UPPER_DIAGONAL, SHAPE_UPPER,
                                 SHAPE_LOWER_DIAGONAL, SHAPE_LOWER};
  Layout best = {.shape = SHAPE_SQUARE, .lead = 1, .width = nobj, .nobj = nobj};
  for (int k = 0, most = 0; k < (int)COUNT_OF(SHAPES); k++) {
    Layout layout = {
        .shape = SHAPES[k], .lead = 1, .width = nobj - (SHAPES[k] == SHAPE_UPPER), .nobj = nobj};
    int fitting = count_fitting(table, &layout, records, count);
    if (fitting > most) most = fitting, best = layout;
  }
  return best;
}

bool read_phylip(Table *table) {
  Reader *reader = table->reader;
  int at = find_count(table), held = 0;
  size_t nobj;
  if (at < 0)
    return fail(reader->error, "a PHYLIP file starts with its number of objects, and this does "
                               "not; leave out --input-format");
  if (!cell_count(table->row.cells[0].text, MAX_OBJECTS, &nobj) || nobj < 2)
    return fail(reader->error,
                "line %ld claims %s objects, and there may be from 2 to %d; correct it",
                table->row.line, excerpt(table->row.cells[0].text).text, MAX_OBJECTS);
  lines_skip(&reader->lines, at + 1);
  table->dialect.separator = ' ';
  Record records[2] = {0};
  while (held < 2 && next_record(table, &records[held])) held++;
  Matrix matrix = {.table = table, .layout = find_layout(table, (int)nobj, records, held)};
  describe_layout(reader, "PHYLIP ");
  if (!matrix_begin(&matrix)) return false;
  for (int r = 0; r < held || next_record(table, &records[1]); r++) {
    Record *record = &records[MIN(r, 1)];
    if (r == (int)nobj)
      return fail(reader->error,
                  "line %ld follows the %zu objects that the first line claims; correct that "
                  "number, or give one matrix to a file",
                  record->line, nobj);
    split_record(table, record, values_in_row(&matrix.layout, r));
    if (failed(reader->error) || !matrix_add_row(&matrix, &table->row)) return false;
  }
  if (matrix.rows < (int)nobj)
    return fail(reader->error,
                "the file ends at line %ld, after %d of the %zu objects that it claims; copy it "
                "again, or correct that number",
                reader->lines.number, matrix.rows, nobj);
  return matrix_finish(&matrix);
}
