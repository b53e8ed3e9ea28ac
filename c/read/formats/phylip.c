// PHYLIP: the number of objects, then a record for each, which may be wrapped over several lines.
// A record is a name and values. A strict name is ten columns wide and may touch the first value.
#include <math.h>
#include <string.h>

#include "read/collect/grid.h"
#include "read/formats/identities.h"
#include "read/formats/plain.h"

enum { STRICT_NAME = 10, MOST_TITLES = 20 };

typedef struct {
  char *text;
  long line;
  bool tabbed;      // its name, whatever it holds, runs to the first tab
  const char *stem; // "Site" if the first name is "Site 1": no whole name; or NULL
} Record;

static bool split(Table *table, Line line) {
  return line.text && row_split(&table->reader->scratch, &table->row, line, ' ');
}

static bool is_zero(const char *text) { return strchr(text, '0') && !text[strspn(text, "0.,")]; }

// How far ahead the line with the number of objects is, or -1.
static int find_count(Table *table) {
  for (int k = 0; k < MOST_TITLES && split(table, lines_peek(&table->reader->lines, k)); k++) {
    if (table->row.filled == 1 && is_integer(table->row.cells[0].text)) return k;
    if (*table->row.cells[0].text != '#' && count_numbers(table, &table->row) > 1) break;
  }
  return -1;
}

// Mash and the ANI tools write a lower triangle in which a tab ends each name. Its first row is
// `at` lines ahead.
static bool is_tabbed_triangle(Lines *lines, int at) {
  for (int r = 0; r < 3; r++) {
    const char *text = lines_peek(lines, at + r).text;
    if (!text) return r == 2;
    int tabs = 0;
    for (const char *tab = text; (tab = strchr(tab, '\t')); tab++) tabs += !strchr(" \t", tab[1]);
    const char *space = strrchr(text, ' '), *last = space ? space + 1 : text;
    bool has_diagonal = !r && is_zero(last);
    if (tabs != r || *text == '\t' || has_diagonal) return false;
  }
  return true;
}

bool is_phylip(Table *table) {
  Lines *lines = &table->reader->lines;
  const Row *row = &table->row;
  const char *top = lines_peek(lines, 0).text;
  if (is_integer(top + strspn(top, " \t")) && lines_peek(lines, 3).text &&
      is_tabbed_triangle(lines, 1))
    return true;
  int at = strchr("\t ", table->dialect.separator) ? find_count(table) : -1;
  double count = 0;
  if (at >= 0) cell_value(row->cells[0].text, &table->dialect, &count);
  if (count < 2 || !split(table, lines_peek(lines, at + 1))) return false;
  if (cell_kind(table, row, 0) == CELL_TEXT)
    return count_numbers(table, row) || row->filled != count;
  if (!is_integer(row->cells[0].text)) { // a name such as 1.10, before a row, a diagonal or nothing
    int cells = row->filled;
    if (cells == 2 && is_zero(row->cells[1].text)) return count > 2;
    return count > 2 && (cells == count + 1 || (split(table, lines_peek(lines, at + 2)) &&
                                                row->filled == (cells == 1 ? 2 : count + 1)));
  }
  // With numbers as names, it must not be a bare triangle or a column of whole numbers.
  if (row->filled > 2) return row->filled != count || !is_among(row->cells[0].text, "0 1");
  if (row->filled == 2) return is_zero(row->cells[1].text);
  return split(table, lines_peek(lines, at + 2)) && row->filled == 2 &&
         is_integer(row->cells[0].text);
}

typedef struct {
  char text[64];
} Word;

static Word first_word(const char *line) {
  Word word = {0};
  line += strspn(line, " \t");
  memcpy(word.text, line, MIN(sizeof word.text - 1, strcspn(line, " \t")));
  return word;
}

static bool starts_with_fraction(const Table *table, const char *line) {
  Word word = first_word(line);
  double value;
  return cell_value(word.text, &table->dialect, &value) == CELL_NUMBER && !is_integer(word.text);
}

// A line of values goes on with the record if it is indented, or cannot start with a name.
static bool continues(const Table *table, const char *line, const char *record) {
  double value;
  if (cell_value(first_word(line).text, &table->dialect, &value) == CELL_TEXT) return false;
  return (strchr(" \t", *line) && !strchr(" \t", *record)) ||
         (starts_with_fraction(table, line) && !starts_with_fraction(table, record) &&
          !strchr(line, '\t'));
}

static bool is_values_only(Table *table, Line line) {
  return split(table, line) && count_numbers(table, &table->row) == table->row.filled;
}

// Whole numbers may be wrapped without an indent, and then look like names. The first row shows it,
// if it has room for the whole of the next line.
static bool wraps_first_row(Table *table, int nobj) {
  Lines *lines = &table->reader->lines;
  if (!split(table, lines_peek(lines, 0)) || cell_kind(table, &table->row, 0) != CELL_TEXT)
    return false;
  int values = count_numbers(table, &table->row);
  return values > 1 && is_values_only(table, lines_peek(lines, 1)) &&
         values + table->row.filled <= nobj + (values > 2); // one may end the name
}

static bool append(Reader *reader, Record *record, size_t *length, const char *text) {
  size_t more = strlen(text);
  if (!RESERVE(&reader->scratch, record->text, *length + more + 3)) return false;
  memcpy(record->text + *length, text, more);
  memcpy(record->text + *length + more, " ", 2);
  *length += more + 1;
  return true;
}

// False at the end of the file.
static bool next_record(Table *table, Record *record, bool wrapped) {
  Reader *reader = table->reader;
  size_t length = 0;
  for (Line line; (line = lines_peek(&reader->lines, 0)).text; lines_next(&reader->lines)) {
    if (line.text[0] == '#' && strchr("# ", line.text[1])) continue;
    if (length && !continues(table, line.text, record->text) &&
        !(wrapped && is_values_only(table, line)))
      break;
    if (!length) record->line = line.number;
    if (!append(reader, record, &length, line.text)) return false;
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
  size_t tab = strcspn(record->text, "\t");
  bool delimited = end == tab || end <= MIN(tab, STRICT_NAME);
  for (int k = 1; k < words; k++)
    if (cell_kind(table, row, k) == CELL_NUMBER && !(delimited && is_integer(row->cells[k].text)))
      return false;
  return true;
}

static bool split_at_tab(Table *table, Line line) {
  Row *row = &table->row;
  if (!split(table, line)) return false;
  int words = 1;
  for (const char *tab = row->storage + strcspn(line.text, "\t");
       words < row->count && row->cells[words].text < tab;)
    words++;
  row_join(row, 0, words);
  row->cells[0].quoted = true;
  return true;
}

// Leaves a name and `count` values in the table's row, if the record has them.
static bool split_record(Table *table, Record *record, int count) {
  Line line = {record->text, record->line};
  if (record->tabbed && (!count || strchr(record->text, '\t'))) return split_at_tab(table, line);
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
  if (!fits || (record->stem && table->row.count == count + 1 &&
                strcmp(table->row.cells[0].text, record->stem) == 0)) {
    split(table, line);
    return false;
  }
  row_join(&table->row, 0, table->row.count - count);
  table->row.cells[0].quoted = true; // so that it stays one label
  return true;
}

// A lower triangle's rows are wrapped only further down: one that is short takes lines of values.
static void complete_record(Table *table, Record *record, int count) {
  Reader *reader = table->reader;
  size_t length = strlen(record->text);
  while (!split_record(table, record, count) && table->row.count <= count + 1) {
    Line next = lines_peek(&reader->lines, 0);
    if (!is_values_only(table, next) || table->row.filled >= count ||
        !append(reader, record, &length, next.text)) {
      split_record(table, record, count);
      return;
    }
    lines_next(&reader->lines);
  }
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

static Layout layout_of(Shape shape, int nobj) {
  return (Layout){.shape = shape, .lead = 1, .width = nobj - (shape == SHAPE_UPPER), .nobj = nobj};
}

static Layout find_layout(Table *table, int nobj, Record *records, int count) {
  static const Shape SHAPES[] = {SHAPE_SQUARE, SHAPE_UPPER_DIAGONAL, SHAPE_UPPER,
                                 SHAPE_LOWER_DIAGONAL, SHAPE_LOWER};
  Layout best = layout_of(SHAPE_SQUARE, nobj);
  for (int k = 0, most = 0; k < (int)COUNT_OF(SHAPES); k++) {
    Layout layout = layout_of(SHAPES[k], nobj);
    int fitting = count_fitting(table, &layout, records, count);
    if (fitting > most) most = fitting, best = layout;
  }
  return best;
}

// The table's row is the first record.
static const char *find_stem(Table *table) {
  const char *name = cell_text(&table->row, 0), *space = strchr(name, ' ');
  Strings stem = {0};
  table->numbered = space && is_integer(space + 1) &&
                    strings_add(&table->reader->scratch, &stem, name, (size_t)(space - name));
  return table->numbered ? stem.items[0] : NULL;
}

bool read_phylip(Table *table) {
  Reader *reader = table->reader;
  int at = find_count(table), held = 0;
  int nobj;
  if (at < 0)
    return fail(reader->error, "a PHYLIP file starts with its number of objects, and this does "
                               "not; leave out --input-format");
  if (!claimed_objects(reader, table->row.cells[0].text, table->row.line, &nobj)) return false;
  lines_skip(&reader->lines, at + 1);
  table->dialect.separator = ' ';
  bool tabbed = is_tabbed_triangle(&reader->lines, 0), wrapped = wraps_first_row(table, nobj);
  Record records[2] = {{.tabbed = tabbed}, {.tabbed = tabbed}};
  while (held < 2 && next_record(table, &records[held], wrapped)) held++;
  Matrix matrix = {.table = table,
                   .layout = tabbed ? layout_of(SHAPE_LOWER, nobj)
                                    : find_layout(table, nobj, records, held)};
  describe_layout(reader, "PHYLIP ");
  if (!matrix_begin(&matrix)) return false;
  for (int r = 0; r < held || next_record(table, &records[1], wrapped); r++) {
    Record *record = &records[MIN(r, 1)];
    if (r == nobj)
      return fail(reader->error,
                  "line %ld follows the %d objects that the first line claims; correct that "
                  "number, or give one matrix to a file",
                  record->line, nobj);
    if (r) complete_record(table, record, values_in_row(&matrix.layout, r));
    else if (split_record(table, record, values_in_row(&matrix.layout, r)))
      records[1].stem = find_stem(table);
    if (failed(reader->error) || !matrix_add_row(&matrix, &table->row)) return false;
  }
  if (matrix.rows < nobj)
    return fail(reader->error,
                "the file ends at line %ld, after %d of the %d objects that it claims; copy it "
                "again, or correct that number",
                reader->lines.number, matrix.rows, nobj);
  return matrix_finish(&matrix) && (!tabbed || check_identities(reader));
}
