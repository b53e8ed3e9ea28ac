// Objections to what a reading takes for a header and for row labels, or fails to.
#include <math.h>
#include <string.h>

#include "read/layout/likeness.h"
#include "read/layout/objections.h"

#define LABEL_HEADINGS "id name label sample site plot no"

static int header_end(const Layout *layout) { return MIN(CELLS, end_of_names(layout)); }

bool header_has_gaps(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  if (!layout->header || layout->by_label) return false;
  int gaps = 0;
  for (int k = layout->corner; k < header_end(layout); k++)
    gaps += isnan(candidate->parsed[-1].value[k]) && !candidate->parsed[-1].is_text[k];
  return gaps > 1;
}

static bool header_is_whole(const Layout *layout) {
  for (int k = layout->corner; k < header_end(layout); k++)
    if (!is_integer(cell_text(layout->header, k))) return false;
  return true;
}

static bool header_rises(const Candidate *candidate) {
  const double *value = candidate->parsed[-1].value;
  for (int k = candidate->layout.corner + 1; k < header_end(&candidate->layout); k++)
    if (!(value[k] > value[k - 1])) return false;
  return true;
}

static bool corner_is_number(const Candidate *candidate) {
  int corner = candidate->layout.corner;
  return corner && !isnan(candidate->parsed[-1].value[corner - 1]);
}

static bool header_is_like_values(const Candidate *candidate) {
  return row_likeness(candidate, -1, candidate->layout.corner) == LIKE_VALUES;
}

// A header of numbers may be the first row of data with a fault in it.
bool header_is_values(const Candidate *candidate) {
  if (!has_numbers_for_header(candidate)) return false;
  const Layout *layout = &candidate->layout;
  bool whole = header_is_whole(layout), rising = header_rises(candidate);
  if (corner_is_number(candidate)) return !(rising && whole && layout->corner == 1);
  return !candidate->matched && !rising && header_is_like_values(candidate) &&
         !(whole && layout->shape < SHAPE_UPPER_DIAGONAL);
}

// As O.000 is: a zero but for one character.
static bool is_mistyped_zero(const char *text) {
  size_t before = strspn(text, "0.,");
  if (!text[before]) return false;
  const char *rest = text + before + 1;
  return (before || *rest || strchr("Oo", *text)) && !rest[strspn(rest, "0.,eE+")];
}

// The first row and column of a bare square agree as a header and labels do, so that is no proof.
bool header_is_fractions(const Candidate *candidate) {
  if (!has_numbers_for_header(candidate) || !header_is_like_values(candidate)) return false;
  const Layout *layout = &candidate->layout;
  const char *corner = layout->corner ? cell_text(layout->header, layout->corner - 1) : "";
  bool corner_is_gap = *corner && !candidate->parsed[-1].is_text[layout->corner - 1];
  if (corner_is_gap || is_mistyped_zero(corner) || skips_header(candidate)) return true;
  if (header_is_whole(layout)) return false;
  if (layout->shape == SHAPE_SQUARE && !layout->by_label && lacks_matching_names(candidate))
    return true;
  return !candidate->matched || (*corner && !header_rises(candidate) && candidate->count > 2 &&
                                 !is_among(corner, LABEL_HEADINGS));
}

bool header_is_unlike_names(const Candidate *candidate) {
  if (corner_is_number(candidate)) return true;
  if (!has_numbers_for_header(candidate) || candidate->matched) return false;
  const Layout *layout = &candidate->layout;
  return cell_kind(candidate->table, layout->header, layout->corner) == CELL_MISSING ||
         (!header_rises(candidate) && header_is_like_values(candidate));
}

// Between spaces, a title may have just as many words as there are columns.
bool header_is_prose(const Candidate *candidate) {
  const Row *header = candidate->layout.header;
  return header && !candidate->table->header && candidate->table->dialect.separator == ' ' &&
         !candidate->matched && is_prose(header);
}

static bool labels_repeat(const Candidate *candidate) {
  int repeats = 0;
  for (int r = 1; r < candidate->count; r++)
    repeats +=
        *label_of(candidate, r) && strcmp(label_of(candidate, r), label_of(candidate, r - 1)) == 0;
  return 2 * repeats >= candidate->count;
}

// In one of the cells before the values, the numbers that nothing shows to be names.
static int count_doubtful(const Candidate *candidate, int cell, bool fractions_only) {
  if ((candidate->layout.lead == 1 && candidate->matched) ||
      column_likeness(candidate, cell) != LIKE_VALUES)
    return 0;
  int count = 0;
  for (int r = 0; r < candidate->count; r++) {
    const Row *row = &candidate->rows[r];
    count += !isnan(candidate->parsed[r].value[cell]) && !row->cells[cell].quoted &&
             !(fractions_only && (is_integer(cell_text(row, cell)) || candidate->column[r] >= 0));
  }
  return count;
}

bool labels_are_unlike_names(const Candidate *candidate) {
  int lead = candidate->layout.lead;
  return lead && 2 * count_doubtful(candidate, lead - 1, false) > candidate->count;
}

// When the first row is lost, the first column of values can pass for labels.
bool labels_are_unrelated(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  if (candidate->table->row_labels || !labels_are_unlike_names(candidate)) return false;
  if (!layout->header) return layout->lead > 1;
  const char *corner = layout->corner ? cell_text(layout->header, layout->corner - 1) : "";
  return layout->shape != SHAPE_SQUARE || (*corner && !is_among(corner, LABEL_HEADINGS));
}

bool labels_are_values(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  const Parsed *first = candidate->parsed;
  if (!layout->lead) return false;
  int unlikely = 0;
  for (int cell = 0; cell < layout->lead; cell++) unlikely += count_doubtful(candidate, cell, true);
  for (int r = 0; r < candidate->count && !layout->by_label; r++)
    unlikely += *label_of(candidate, r) && cell_kind(candidate->table, &candidate->rows[r],
                                                     candidate->start[r] - 1) == CELL_MISSING;
  if (2 * unlikely >= candidate->count ||
      (labels_repeat(candidate) && !isnan(first->value[layout->lead - 1])))
    return true;
  return layout->lead > 1 &&
         (labels_are_unlike_names(candidate) ||
          (first->is_text[0] && !first->is_text[1] && !first->is_text[layout->lead - 1]));
}

static int count_empty_labels(const Candidate *candidate) {
  int empty = 0;
  for (int r = 0; r < candidate->count; r++) empty += !*label_of(candidate, r);
  return empty;
}

// A title can pass for the label that stands alone atop a lower triangle.
static bool first_label_differs(const Candidate *candidate) {
  if (candidate->layout.shape != SHAPE_LOWER || candidate->count < 2) return false;
  if (candidate->rows[0].indented && !candidate->rows[1].indented) return true;
  if (candidate->layout.header) return false;
  const Parsed *parsed = candidate->parsed;
  if (candidate->count == 2) return false;
  return candidate->start[0] > MAX(candidate->start[1], candidate->start[2]) + 2 ||
         (parsed[0].is_text[0] && !parsed[1].is_text[0] && !parsed[2].is_text[0]);
}

bool labels_are_irregular(const Candidate *candidate) {
  if (!candidate->layout.lead) return false;
  int empty = count_empty_labels(candidate);
  return (empty && empty < candidate->count) || labels_repeat(candidate) ||
         first_label_differs(candidate);
}

bool first_object_is_misnamed(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  if (!is_shifted(layout->shape) || layout->shape == SHAPE_UPPER) return false;
  if (!has_row_labels(layout)) return layout->header && layout->shape == SHAPE_UPPER_SHIFTED;
  if (layout->header)
    return candidate->column[0] == 0 || (candidate->count < 3 && !candidate->matched);
  return layout->shape == SHAPE_LOWER_SHIFTED &&
         (!layout->lead || count_empty_labels(candidate) < candidate->count);
}

bool takes_names_for_values(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  return (!layout->lead && column_likeness(candidate, 0) == LIKE_NAMES) ||
         (!candidate->matched && row_likeness(candidate, 0, candidate->start[0]) == LIKE_NAMES);
}
