#include "read/layout/subject_field.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LEAST_FIELDS = 4 };

// That of the row in the middle, which is no title or footnote.
static int width_of(const Table *table) { return table->head[table->count / 2].count; }

// R gives row names no heading.
static bool is_shifted_header(const Table *table, const Row *row, int width) {
  return row->count == width - 1 && !count_numbers(table, row);
}

static bool recurs(const Table *table, const Row *row, const char *text) {
  while (++row < table->head + table->count)
    for (int k = 0; k < row->filled; k++)
      if (strcasecmp(cell_text(row, k), text) == 0) return true;
  return false;
}

// From 1, or 0. A header may have numbers, as pandas' "subject,a,b,0" does.
static int field_headed(const Table *table, const char *heading) {
  int width = width_of(table);
  for (int exact = 1; exact >= 0 && table->header != CHOICE_NO; exact--)
    for (const Row *row = table->head; row + 1 < table->head + table->count; row++) {
      bool shifted = is_shifted_header(table, row, width), numbers = count_numbers(table, row);
      if (row->count != width && !shifted) continue;
      bool may_head = !numbers || table->header == CHOICE_YES ||
                      (!is_integer(heading) && !recurs(table, row, heading));
      for (int k = 0; may_head && k < row->filled; k++)
        if ((exact ? strcmp : strcasecmp)(cell_text(row, k), heading) == 0) return k + 1 + shifted;
      if (numbers) break;
    }
  return 0;
}

bool has_subject_heading(const Table *table) {
  return width_of(table) >= LEAST_FIELDS &&
         field_headed(table, table->reader->settings->subject_column);
}

static bool counts_from_zero(const Row *row) {
  for (int k = 0; k < row->filled; k++)
    if (!is_integer(cell_text(row, k)) || strtol(cell_text(row, k), NULL, 10) != k) return false;
  return true;
}

bool set_subjects_aside(Table *table) {
  Reader *reader = table->reader;
  const char *asked = reader->settings->subject_column;
  int width = width_of(table);
  size_t field = (size_t)field_headed(table, asked);
  if (width < LEAST_FIELDS)
    return fail(reader->error,
                "its lines have %d fields; with --subject-column each needs a subject, two "
                "objects and a value",
                width);
  if (!table->header && counts_from_zero(table->head))
    return fail(reader->error,
                "line %ld may be a header or a pair; say which with --header yes or no",
                table->head->line);
  if (!field && !(is_integer(asked) && cell_count(asked, width, &field) && field))
    return fail(reader->error,
                "it has no column '%s'; give --subject-column a heading as the file spells it, or "
                "a number from 1 to %d",
                excerpt(asked).text, width);
  table->aside = (int)field;
  bool above = true; // the first row of numbers
  for (Row *row = table->head; row < table->head + table->count; row++) {
    above &= row->count < width || !count_numbers(table, row);
    if (above && row->count < width - 1) continue; // a title
    row_set_aside(row, table->aside - (above && is_shifted_header(table, row, width)));
  }
  return true;
}
