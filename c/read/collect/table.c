#include "read/collect/table.h"

#include <math.h>
#include <string.h>
#include <strings.h>

const char *cell_text(const Row *row, int index) {
  return index < row->count ? row->cells[index].text : "";
}

CellKind cell_kind(const Table *table, const Row *row, int index) {
  double value;
  return cell_value(cell_text(row, index), &table->dialect, &value);
}

int count_numbers(const Table *table, const Row *row) {
  int numbers = 0;
  for (int k = 0; k < row->filled; k++) numbers += cell_kind(table, row, k) == CELL_NUMBER;
  return numbers;
}

int count_kind(const Table *table, int first, int column, CellKind kind) {
  int count = 0;
  for (int k = first; k < table->count; k++)
    count += cell_kind(table, &table->head[k], column) == kind;
  return count;
}

bool is_integer(const char *text) { return *text && !text[strspn(text, "0123456789")]; }

bool is_among(const char *text, const char *words) {
  size_t wanted = strlen(text);
  for (size_t length; wanted && *words; words += length + (words[length] == ' ')) {
    length = strcspn(words, " ");
    if (length == wanted && strncasecmp(text, words, length) == 0) return true;
  }
  return false;
}

bool table_values(const Table *table, const Row *row, int first, int count, double *values) {
  for (int k = 0; k < count; k++) {
    if (first + k >= row->filled) values[k] = NAN;
    else if (!row_value(row, first + k, &table->dialect, &values[k], table->reader->error))
      return false;
  }
  mark_missing(table->reader, values, (size_t)count);
  return true;
}

// A label may start with # too: then numbers alone follow it.
static bool is_comment(const Table *table, const Row *row) {
  const char *text = row->cells[0].text;
  if (*text != '#' || row->cells[0].quoted || cell_kind(table, row, 0) == CELL_MISSING)
    return false;
  if (!text[1] || strchr("# \t", text[1])) return true;
  for (int k = 1; k < row->filled; k++)
    if (cell_kind(table, row, k) == CELL_TEXT) return true;
  return row->filled == 1 && !is_integer(text + 1);
}

// A comment before the numbers is kept without its mark: numpy.savetxt writes its header so.
static bool keep_comment(Table *table, Row *row) {
  char **text = &row->cells[0].text;
  bool looks_like_data = (*text)[1] && !strchr("# \t", (*text)[1]) && row->filled > 2 &&
                         cell_kind(table, row, 2) == CELL_NUMBER;
  if (looks_like_data && table->reader->data->warnings.texts.count < 3)
    warnings_add(table->reader->arena, &table->reader->data->warnings, "comment_like_data",
                 "line %ld starts with # and is skipped; if it is data, put its label in quotes",
                 row->line);
  if (table->begun || looks_like_data) return false;
  row->commented = true;
  *text += strspn(*text, "# \t");
  if (!**text && table->dialect.separator == ' ' && row->count > 1) {
    memmove(row->cells, row->cells + 1, (size_t)--row->count * sizeof(Cell));
    row->filled--;
  }
  return row->filled > 1;
}

static void cut_closing_comment(Line line) {
  char *mark = strstr(line.text, " # ");
  if (mark && mark > line.text && strchr("0123456789 ", mark[-1]) && !strpbrk(mark, "\",;\t"))
    *mark = 0;
}

// False for a row that is empty or a comment.
static bool split(Table *table, Row *row, Line line) {
  cut_closing_comment(line);
  if (!row_split(&table->reader->scratch, row, line, table->dialect.separator) || !row->filled)
    return false;
  if (is_comment(table, row)) return keep_comment(table, row);
  if (!table->begun)
    table->begun = cell_kind(table, row, row->filled - 1) == CELL_NUMBER && row->filled > 2;
  return true;
}

Row *table_next(Table *table) {
  while (table->taken < table->count)
    if (!table->head[table->taken++].commented) return &table->head[table->taken - 1];
  table->begun = true;
  for (Line line; (line = lines_next(&table->reader->lines)).text && !failed(table->reader->error);)
    if (split(table, &table->row, line)) {
      if (table->aside) row_set_aside(&table->row, table->aside);
      return &table->row;
    }
  return NULL;
}

bool hold_rows(Table *table, int lines) {
  Reader *reader = table->reader;
  for (Line line; lines-- > 0 && (line = lines_next(&reader->lines)).text;) {
    Row row = {0};
    if (!split(table, &row, line)) continue;
    if (!RESERVE(&reader->scratch, table->head, (size_t)table->count + 1)) return false;
    table->head[table->count++] = row;
  }
  table->whole = !lines_peek(&reader->lines, 0).text;
  return !failed(reader->error);
}

// Drops comments among the first, short rows of a triangle, which come before `begun` is set.
void drop_inner_comments(Table *table) {
  int kept = 0;
  for (int k = 0, plain = 0; k < table->count; k++) {
    plain += !table->head[k].commented;
    if (!plain || !table->head[k].commented) table->head[kept++] = table->head[k];
  }
  table->count = kept;
}

int words_of_label(const Table *table, const Row *row) {
  int words = 1; // a cell with a digit first is a mistyped number, not a word
  if (row->cells[0].quoted) return 1;
  while (words < row->filled && cell_kind(table, row, words) == CELL_TEXT &&
         !strchr("0123456789", *row->cells[words].text))
    words++;
  return words + (table->numbered && is_integer(cell_text(row, words)));
}
