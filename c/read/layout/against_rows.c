// Objections to the lengths of the rows, to their number, and to text among their values.
#include <math.h>

#include "read/layout/objections.h"

static bool misfits(const Candidate *candidate, int r) {
  Row row = candidate->rows[r];
  if (candidate->layout.shape == SHAPE_LOWER_SHIFTED && !candidate->layout.closing)
    row.filled = MIN(row.filled, candidate->start[r] + CELLS); // long padding takes long to parse
  return !row_fits(candidate->table, &candidate->layout, &row, r);
}

static int count_texts(const Candidate *candidate, int r) {
  const Layout *layout = &candidate->layout;
  RowSpan span = span_to_read(candidate->table->reader, layout, r, own_column(candidate, r));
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
  if (layout->shape >= SHAPE_UPPER && rows > layout->width) { // the last row must have no values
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

// If a fault is allowed, two or three rows could be almost any triangle.
bool has_several_faults(const Candidate *candidate) {
  bool tiny = candidate->table->count - candidate->layout.first <
              (candidate->layout.shape == SHAPE_SQUARE ? 3 : 4);
  bool takes_title = candidate->parsed->texts == candidate->rows->filled && misfits(candidate, 0) &&
                     candidate->layout.width;
  return takes_title || count_faults(candidate) > !tiny;
}

bool has_a_fault(const Candidate *candidate) { return count_faults(candidate) > 0; }

bool leaves_cells_out(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  return layout->closing || layout->lead > 1 || (layout->lead && !*label_of(candidate, 0));
}
