#include "read/layout/candidate.h"

#include <math.h>
#include <string.h>

enum { FIRST_LABELS = 4 }; // if the header has none of them, the others are not looked up

double value_at(const Candidate *candidate, int r, int k) {
  int cell = candidate->start[r] + k;
  return cell < CELLS ? candidate->parsed[r].value[cell] : NAN;
}

const char *label_of(const Candidate *candidate, int r) {
  const Row *row = &candidate->rows[r];
  return cell_text(
      row, (candidate->layout.closing == CLOSING_NAMES ? row->filled : candidate->start[r]) - 1);
}

int own_column(const Candidate *candidate, int r) {
  return candidate->layout.by_label ? candidate->column[r] : r;
}

static bool ends_in_quotes(const Row *row) { return row->cells[row->filled - 1].quoted; }

bool has_numbers_for_header(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  if (!layout->header || candidate->table->header) return false;
  const Parsed *header = candidate->parsed - 1;
  bool worded_corner = layout->corner && header->is_text[layout->corner - 1];
  return header->numbers > header->texts - worded_corner &&
         (!ends_in_quotes(layout->header) || ends_in_quotes(candidate->rows));
}

// Of a label of several words only the last is compared.
static bool is_named(const char *name, const char *label) {
  const char *space = strrchr(name, ' ');
  return strcmp(space && !strchr(label, ' ') ? space + 1 : name, label) == 0;
}

// Among the header's cells, or -1.
static int find_name(const Row *header, int from, const char *label) {
  for (int k = from; *label && k < header->filled; k++)
    if (is_named(header->cells[k].text, label)) return k;
  return -1;
}

static int median_of_three(const int *x) {
  return MAX(MIN(x[0], x[1]), MIN(MAX(x[0], x[1]), x[2]));
}

// How wide the matrix is if row `r` ends before cell `end`.
static int width_by_row(const Candidate *candidate, int r, int end) {
  return end - candidate->start[r] + (is_ragged_upper(candidate->layout.shape) ? r : 0);
}

// The median of three rows bounds the width, so that one faulty row does not.
static int measure_width(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  int widths[3], width = 0;
  for (int k = 0; k < 3; k++) {
    int r = candidate->count < 4 ? 0 : k;
    widths[k] = width_by_row(candidate, r, candidate->rows[r].count);
  }
  for (int r = 0; r < candidate->count; r++)
    width = MAX(width, width_by_row(candidate, r, candidate->rows[r].filled));
  if (layout->header) width = MAX(width, layout->header->filled - layout->lead);
  return MIN(width, median_of_three(widths));
}

// Where the text that closes row `r` begins, or -1. It may have a few other cells in it.
static int find_closing(const Candidate *candidate, int r) {
  const Row *row = &candidate->rows[r];
  int found = -1;
  for (int k = row->filled - 1, others = 0; k >= candidate->start[r] && others < 3; k--)
    if (cell_kind(candidate->table, row, k) == CELL_TEXT) found = k, others = 0;
    else others++;
  return found;
}

// Names close every row, and differ. Anything else is a note.
static bool closes_with_names(const Candidate *candidate, const int *closing) {
  const Row *header = candidate->layout.header, *rows = candidate->rows;
  if (candidate->layout.lead || candidate->table->row_labels == CHOICE_NO) return false;
  int named = 0, repeats = 0;
  for (int r = 0; r < candidate->count; r++) {
    named += closing[r] >= 0;
    repeats += r && strcmp(cell_text(rows + r, rows[r].filled - 1),
                           cell_text(rows + r - 1, rows[r - 1].filled - 1)) == 0;
  }
  return named >= candidate->count - 1 && 2 * repeats < candidate->count &&
         (!header || find_name(header, 0, cell_text(rows, rows->filled - 1)) >= 0);
}

// The closing text says how wide the matrix is, unless a heading stands over empty notes.
static bool measure_closing(Candidate *candidate) {
  Layout *layout = &candidate->layout;
  int closing[SAMPLE], widths[3], found = 0;
  for (int r = 0; r < candidate->count; r++) {
    closing[r] = find_closing(candidate, r);
    if (closing[r] >= 0 && found < 3 && candidate->parsed[r].numbers)
      widths[found++] = width_by_row(candidate, r, closing[r]);
  }
  if (closes_with_names(candidate, closing)) layout->closing = CLOSING_NAMES;
  else if (is_shifted(layout->shape) || is_ragged_upper(layout->shape)) return false;
  if (found && !is_lower(layout->shape))
    layout->width = found < 3 ? widths[0] : median_of_three(widths);
  if (found || !layout->header || !layout->lead) return found;
  layout->width = layout->header->filled - layout->lead - 1;
  return is_among(cell_text(layout->header, layout->header->filled - 1),
                  "note notes remark remarks comment comments");
}

static bool place_header(Candidate *candidate) {
  Layout *layout = &candidate->layout;
  const Row *header = layout->header;
  int lead = layout->lead, found = lead ? find_name(header, lead - 1, label_of(candidate, 0)) : -1;
  layout->corner = header->filled - layout->width;
  if (layout->shape == SHAPE_UPPER && (found >= 0 || layout->corner > lead)) layout->corner--;
  if (is_lower(layout->shape) || layout->closing)
    layout->corner = found >= 0 ? found - is_shifted(layout->shape)
                     : candidate->table->dialect.separator == ' ' ? 0
                                                                  : lead;
  return layout->corner >= MAX(0, lead - 1) && layout->corner <= lead &&
         header->filled - layout->corner >= (layout->closing ? layout->width : 2);
}

static void match_rows(Candidate *candidate) {
  Layout *layout = &candidate->layout;
  int found = 0, in_step = 0, in_place = 0, count = candidate->count;
  for (int r = 0; r < count && (found || r < FIRST_LABELS); r++) {
    const char *label = label_of(candidate, r);
    bool placed = is_named(cell_text(layout->header, layout->corner + r), label);
    candidate->column[r] =
        placed ? r : find_name(layout->header, layout->corner, label) - layout->corner;
    in_place += placed && *label;
    found += candidate->column[r] >= 0;
    in_step += candidate->column[r] - r == candidate->column[0];
  }
  layout->by_label =
      layout->shape == SHAPE_SQUARE && found == count && (in_step < found || !candidate->column[0]);
  bool one_lacks = is_lower(layout->shape) || layout->shape == SHAPE_UPPER_SHIFTED;
  // A spreadsheet may have respelled a few.
  candidate->matched = found && (found >= count - one_lacks || 2 * in_place > count);
}

bool candidate_measure(Candidate *candidate) {
  Layout *layout = &candidate->layout;
  for (int r = 0; r < candidate->count; r++) {
    candidate->start[r] = first_value(candidate->table, layout, &candidate->rows[r]);
    candidate->column[r] = -1;
  }
  if (layout->closing && !measure_closing(candidate)) return false;
  if (!is_lower(layout->shape)) {
    if (!layout->closing) layout->width = measure_width(candidate);
    if (layout->width < 2) return false;
    layout->nobj = layout->width + is_shifted(layout->shape);
    candidate->count = MIN(candidate->count, layout->width);
  }
  while (candidate->count > 2 && !candidate->parsed[candidate->count - 1].numbers)
    candidate->count--;
  if (layout->header && !place_header(candidate)) return false;
  if (layout->header && has_row_labels(layout)) match_rows(candidate);
  return layout->shape != SHAPE_LOWER || has_row_labels(layout);
}
