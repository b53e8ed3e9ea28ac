// Tables aligned with spaces, as R and pandas print them. Labels may be several words, and a wide
// table comes in blocks, each with an indented header and then every row's label again.
#include <string.h>

#include "read/layout/aligned.h"

typedef struct {
  int first;  // the first header
  int period; // rows in a block, with its header; 0 when there are no blocks
} Blocks;

// The first indented row from `at` on, or the end of the head.
static int next_indented(const Table *table, int at) {
  while (at < table->count && !table->head[at].indented) at++;
  return at;
}

static Blocks find_blocks(const Table *table) {
  int first = next_indented(table, 0), second = next_indented(table, first + 1);
  bool found = second > first + 2 && second + 2 < table->count;
  for (int k = 1; found && k <= 2; k++)
    found =
        strcmp(table->head[first + k].cells[0].text, table->head[second + k].cells[0].text) == 0;
  return (Blocks){first, found ? second - first : 0};
}

bool is_in_column_blocks(const Table *table) { return find_blocks(table).period; }

bool labels_are_numbered(const Table *table) {
  int numbered = 0;
  for (const Row *row = table->head + 1; row < table->head + table->count; row++)
    numbered += cell_kind(table, row, 0) == CELL_TEXT &&
                strcmp(cell_text(row, 0), cell_text(row - 1, 0)) == 0 &&
                is_integer(cell_text(row, 1)) &&
                strcmp(cell_text(row, 1), cell_text(row - 1, 1)) != 0;
  return numbered >= 2 && 2 * numbered + 1 >= table->count;
}

// How many of the header's cells from `at` on spell the label of a later row; 0 if none do.
static int spelled_label(const Table *table, const Row *header, int at, const int *words) {
  int longest = 0;
  for (const Row *row = header + 1; row < table->head + table->count; row++) {
    int same = 0, count = words[row - table->head];
    while (same < count && at + same < header->count &&
           strcmp(cell_text(row, same), cell_text(header, at + same)) == 0)
      same++;
    if (same == count) longest = MAX(longest, count);
  }
  return longest;
}

bool join_header_words(Table *table) {
  int *words = NEW(&table->reader->scratch, int, table->count), several = 0;
  Row *header = NULL;
  if (!words) return false;
  for (int k = 0; k < table->count; k++) {
    Row *row = &table->head[k];
    words[k] = words_of_label(table, row);
    several += header && words[k] > 1;
    if (!header && k + 1 < table->count && row->indented && !row[1].indented) header = row;
  }
  if (!header || !(several || words[header - table->head] > 1)) return true;
  int first = 0; // the first object of a triangle has no row
  while (first < header->filled && !spelled_label(table, header, first, words)) first++;
  if (first == header->filled) return true;
  row_join(header, 0, first);
  for (int at = first > 0; at < header->filled && several; at++)
    row_join(header, at, spelled_label(table, header, at, words));
  return true;
}

// A row's cells must lie in its own storage, one after another.
static bool gather_cells(Arena *arena, Row *row) {
  size_t size = 0;
  for (int k = 0; k < row->count; k++) size += strlen(row->cells[k].text) + 1;
  char *to = row->storage = NEW(arena, char, size);
  for (int k = 0; to && k < row->count; k++) {
    const char *text = row->cells[k].text;
    row->cells[k].text = to;
    to = stpcpy(to, text) + 1;
  }
  return to != NULL;
}

bool join_column_blocks(Table *table) {
  Reader *reader = table->reader;
  Blocks blocks = find_blocks(table);
  int end = blocks.first + blocks.period;
  for (int k = end; blocks.period && k < table->count; k++) {
    int place = (k - blocks.first) % blocks.period;
    Row *to = &table->head[blocks.first + place];
    const Row *from = &table->head[k];
    int skipped = place ? words_of_label(table, from) : 0;
    if (place ? strcmp(to->cells[0].text, from->cells[0].text) != 0 || skipped > from->count
              : !from->indented)
      return fail(
          reader->error,
          "line %ld does not continue line %ld; save the matrix with write.csv(as.matrix(d))",
          from->line, to->line);
    if (!RESERVE(&reader->scratch, to->cells, (size_t)to->count + (size_t)from->count))
      return false;
    for (int cell = skipped; cell < from->count; cell++) to->cells[to->count++] = from->cells[cell];
    to->filled = to->count;
  }
  table->count = end;
  for (int k = blocks.first; k < end; k++) gather_cells(&reader->scratch, &table->head[k]);
  return !failed(reader->error);
}

// The blank diagonal of print(dist, upper = TRUE) leaves every row one cell short.
bool restore_diagonal(Table *table) {
  int at = next_indented(table, 0);
  Row *header = table->head + at;
  if (at == table->count || !table->whole || header->count < 3 ||
      header->count != table->count - at - 1)
    return true;
  for (int r = 0; r < header->count; r++)
    if (header[r + 1].count - words_of_label(table, header + r + 1) != header->count - 1)
      return true;
  for (Row *row = header + 1; row <= header + header->count; row++) {
    int place = words_of_label(table, row) + (int)(row - header - 1);
    if (!RESERVE(&table->reader->scratch, row->cells, (size_t)row->count + 1)) return false;
    memmove(row->cells + place + 1, row->cells + place,
            (size_t)(row->count - place) * sizeof(Cell));
    row->cells[place] = (Cell){"NA", false};
    row->filled = ++row->count;
    if (!gather_cells(&table->reader->scratch, row)) return false;
  }
  return true;
}
