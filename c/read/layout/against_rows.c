// Objections to which rows a reading takes, and to their lengths.
#include <ctype.h>
#include <math.h>
#include <stdlib.h>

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
    if (islower((unsigned char)*word) && (is_among(word, "the of between among") || (row->commented && is_among(word, "in by for from with"))))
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
  if (layout->header && !(candidate->parsed[-1].numbers && lacks_matching_names(candidate))) return false;
  bool spaced = candidate->table->dialect.separator == ' ';
  const Row *row;
  for (int back = 0; (row = last_skipped(candidate, back)); back++)
    if (!row->commented && row->filled > 2 && (!spaced || (abs(row->filled - layout->width) <= 1 && !is_prose(row))))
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

static bool misfits(const Candidate *candidate, int r) {
  return !row_fits(candidate->table, &candidate->layout, &candidate->rows[r], r);
}

static int count_texts(const Candidate *candidate, int r) {
  const Layout *layout = &candidate->layout;
  Span span = span_to_read(candidate->table->reader, layout, r, own_column(candidate, r));
  int texts = 0, start = candidate->start[r];
  for (int k = start + span.from; k < MIN(CELLS, start + span.end); k++)
    texts += candidate->parsed[r].is_text[k];
  return texts;
}

bool most_rows_misfit(const Candidate *candidate) {
  int rows = 0;
  for (int r = 0; r < candidate->count; r++) rows += misfits(candidate, r);
  return rows > 1 && 2 * rows >= candidate->count;
}

bool most_rows_have_text(const Candidate *candidate) {
  int rows = 0;
  for (int r = 0; r < candidate->count; r++) rows += count_texts(candidate, r) > 0;
  return rows > 1 && 2 * rows >= candidate->count;
}

bool has_wrong_row_count(const Candidate *candidate) {
  const Table *table = candidate->table;
  const Layout *layout = &candidate->layout;
  int rows = table->count - layout->first, least = layout->width, most = layout->nobj;
  if (is_lower(layout->shape)) {
    int names =
        layout->header ? layout->header->filled - layout->corner - is_shifted(layout->shape) : 0;
    least = MAX(names, 2), most = layout->header ? names + 1 : MAX_OBJECTS;
  } else if (!layout->lead && layout->shape == SHAPE_SQUARE &&
             isnan(value_at(candidate, candidate->count - 1, 0)))
    least--; // the last row of an upper triangle may be blank
  if (layout->shape >= SHAPE_UPPER && rows > layout->width) { // the last object's row must be idle
    const Row *last = &candidate->rows[layout->width];
    most -= !has_row_labels(layout) ||
            (layout->closing
                 ? count_numbers(table, last) > 1
                 : !is_padding(table, last, first_value(table, layout, last), last->filled));
  }
  // A padded triangle without its first row has no spare column.
  if (layout->shape == SHAPE_LOWER_SHIFTED && table->whole && !layout->closing &&
      candidate->rows->filled - candidate->start[0] > rows)
    return true;
  while (rows > most && !count_numbers(table, &candidate->rows[rows - 1])) rows--; // footnotes
  return rows > most || (rows < least && table->whole);
}

static int count_faults(const Candidate *candidate) {
  int faults = has_wrong_row_count(candidate);
  for (int r = 0; r < candidate->count; r++)
    faults += MAX(count_texts(candidate, r), misfits(candidate, r));
  return faults;
}

// With a slip allowed, two or three rows could be almost any triangle.
bool has_several_faults(const Candidate *candidate) {
  bool tiny = candidate->table->count - candidate->layout.first < (candidate->layout.shape == SHAPE_SQUARE ? 3 : 4);
  bool takes_title = candidate->parsed->texts == candidate->rows->filled && misfits(candidate, 0) && candidate->layout.width;
  return takes_title || count_faults(candidate) > !tiny;
}

bool has_a_fault(const Candidate *candidate) { return count_faults(candidate) > 0; }

bool leaves_cells_out(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  return layout->closing || layout->lead > 1 || (layout->lead && !*label_of(candidate, 0));
}
