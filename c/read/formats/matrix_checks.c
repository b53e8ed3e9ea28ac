#include "read/formats/matrix_checks.h"

#include <stdlib.h>
#include <string.h>

#include "read/layout/objections.h"

// A title may hold a year or a count, but line after line of them may be data.
static bool warn_of_skipped_numbers(const Table *table, const Layout *layout) {
  enum { MOST_WITH_NUMBERS = 2 };
  int lines = 0, top = top_row(layout);
  for (const Row *row = table->head; row < table->head + top; row++)
    lines += !row->commented && count_numbers(table, row);
  return lines <= MOST_WITH_NUMBERS ||
         warnings_add(table->reader->arena, &table->reader->data->warnings, "skipped_numbers",
                      "%d lines with numbers are skipped before line %ld; if they are titles, "
                      "start them with #, and if not, name the layout with --input-format",
                      lines, table->head[top].line);
}

// Without its first row, an upper triangle is still one; and a mistyped row can pass for a title.
static bool warn_of_skipped_row(const Table *table, const Layout *layout) {
  if (layout->header || !layout->first) return true;
  Data *data = table->reader->data;
  const Row *row = &table->head[layout->first - 1];
  int numbers = count_numbers(table, row);
  int stem = row->filled - 2; // as in "id Site 1 Site 2"
  bool numbered_names = stem >= 2 && cell_kind(table, row, stem) == CELL_TEXT &&
                        strcmp(cell_text(row, stem), cell_text(row, stem - 2)) == 0;
  if (row->commented || numbered_names || numbers < 2 || numbers == row->filled ||
      row->filled <= data->pairs.nobj || is_prose(row))
    return true;
  return warnings_add(table->reader->arena, &data->warnings, "skipped_row",
                      "line %ld is like a row of values, but is skipped; correct it, or start it "
                      "with # if it is a title",
                      row->line);
}

// With a row too many or too few, a triangle no longer fits its header, which passes for a title.
static bool warn_of_skipped_header(const Table *table, const Layout *layout) {
  bool worded =
      has_row_labels(layout) && cell_kind(table, &table->head[layout->first], 0) == CELL_TEXT;
  if (layout->header || worded || layout->closing == CLOSING_NAMES || table->header) return true;
  Data *data = table->reader->data;
  for (const Row *row = table->head; row < table->head + layout->first; row++)
    if (!row->commented && row->filled > 2 && abs(row->filled - data->pairs.nobj) <= 1 &&
        !is_prose(row))
      return warnings_add(table->reader->arena, &data->warnings, "skipped_header",
                          "line %ld is like a header, but the rows below do not fit it, and it is "
                          "skipped; check them, or give --header no if it is a title",
                          row->line);
  return true;
}

// With its first row twice, a triangle's corner and numbered labels pass for one more object.
static bool warn_of_labels_as_values(const Table *table, const Layout *layout) {
  if (!layout->header || has_row_labels(layout) || table->row_labels ||
      layout->first + 3 > table->count)
    return true;
  for (int r = 1; layout->first + r < table->count; r++)
    if (strcmp(cell_text(&table->head[layout->first + r], 0), cell_text(layout->header, r)) != 0)
      return true;
  return cell_kind(table, layout->header, 0) == CELL_NUMBER ||
         warnings_add(table->reader->arena, &table->reader->data->warnings, "labels_as_values",
                      "the first column repeats the header, but is read as values; look for a "
                      "doubled row, or confirm it with --row-labels no");
}

// Cut short after its first cell, a square can pass for two objects.
static bool warn_of_truncation(Reader *reader) {
  const Pairs *pairs = &reader->data->pairs;
  return pairs->nobj != 2 || stored_delta(pairs)[0] != 0 ||
         warnings_add(reader->arena, &reader->data->warnings, "only_zero",
                      "its only value is 0; if the file is cut short, copy it again");
}

bool check_matrix(const Table *table, const Layout *layout) {
  return warn_of_skipped_numbers(table, layout) && warn_of_skipped_row(table, layout) &&
         warn_of_skipped_header(table, layout) && warn_of_labels_as_values(table, layout) &&
         warn_of_truncation(table->reader);
}
