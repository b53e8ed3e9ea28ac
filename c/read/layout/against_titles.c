// Objections to the lines that a reading passes over.
#include <ctype.h>
#include <stdlib.h>

#include "read/layout/likeness.h"
#include "read/layout/objections.h"

enum { LONGEST_TITLE = 12 }; // words

// Such as "9 9".
static bool is_sizes(const Row *row) {
  for (int k = 0; k < row->filled; k++)
    if (k == 3 || !is_integer(row->cells[k].text)) return false;
  return true;
}

static const Row *last_skipped(const Candidate *candidate, int back) {
  int at = top_row(&candidate->layout) - 1 - back;
  return at >= 0 ? &candidate->table->head[at] : NULL;
}

bool is_title(const Table *table, const Row *row) {
  int numbers = 0, texts = 0;
  for (int k = 0; k < MIN(CELLS, row->filled); k++) {
    CellKind kind = cell_kind(table, row, k);
    numbers += kind == CELL_NUMBER, texts += kind == CELL_TEXT;
  }
  return row->commented || numbers <= texts || is_sizes(row);
}

bool is_prose(const Row *row) {
  for (int k = 1; k < row->filled && row->filled < LONGEST_TITLE; k++) {
    const char *word = row->cells[k].text;
    if (islower((unsigned char)*word) &&
        (is_among(word, "the of between among") ||
         (row->commented && is_among(word, "in by for from with"))))
      return true;
  }
  return false;
}

bool skips_numbers(const Candidate *candidate) {
  const Row *row = last_skipped(candidate, 0);
  if (row && !is_title(candidate->table, row)) return true;
  int sizes = 0;
  for (int back = 0; (row = last_skipped(candidate, back)); back++)
    sizes += !row->commented && is_sizes(row);
  return sizes > 1;
}

// A line above is like a header, and the reading has none but perhaps a row of values.
bool skips_header(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  if (layout->header && !(candidate->parsed[-1].numbers && lacks_matching_names(candidate)))
    return false;
  bool spaced = candidate->table->dialect.separator == ' ';
  const Row *row;
  for (int back = 0; (row = last_skipped(candidate, back)); back++)
    if (!row->commented && row->filled > 2 &&
        (!spaced || (abs(row->filled - layout->width) <= 1 && !is_prose(row))))
      return true;
  return false;
}

bool skips_a_row(const Candidate *candidate) {
  const Table *table = candidate->table;
  const Row *row;
  if (skips_header(candidate)) return true;
  for (int back = 0; (row = last_skipped(candidate, back)); back++) {
    bool as_wide = table->dialect.separator != ' ' && abs(row->count - candidate->rows->count) <= 1;
    if (!row->commented && (is_sizes(row) || (as_wide && count_numbers(table, row)))) return true;
  }
  return false;
}

bool starts_late(const Candidate *candidate) { return candidate->starts_late; }
