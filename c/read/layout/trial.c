#include "read/layout/trial.h"

#include <math.h>
#include <string.h>

static double value_at(const Trial *trial, int r, int k) {
  return trial->start[r] + k < CELLS ? trial->parsed[r].value[trial->start[r] + k] : NAN;
}

static const char *label_of(const Trial *trial, int r) {
  return cell_text(&trial->rows[r], trial->start[r] - 1);
}

// Of a label of several words only the last is compared.
static bool is_named(const char *name, const char *label) {
  const char *space = strrchr(name, ' ');
  return strcmp(name, label) == 0 ||
         (space && !strchr(label, ' ') && strcmp(space + 1, label) == 0);
}

// Among the header's cells, or -1.
static int find_name(const Row *header, int from, const char *label) {
  for (int k = from; *label && k < header->filled; k++)
    if (is_named(header->cells[k].text, label)) return k;
  return -1;
}

static void measure_width(Trial *trial) {
  Layout *layout = &trial->layout;
  bool ragged = layout->shape == SHAPE_UPPER || layout->shape == SHAPE_UPPER_DIAGONAL;
  // The median of three rows bounds the width, so that one faulty row does not.
  int cells[3];
  for (int k = 0; k < 3; k++) {
    int r = trial->count < 4 ? 0 : k;
    cells[k] = trial->rows[r].count - trial->start[r] + (ragged ? r : 0);
  }
  int most = MAX(MIN(cells[0], cells[1]), MIN(MAX(cells[0], cells[1]), cells[2]));
  for (int r = 0; r < trial->count; r++)
    layout->width =
        MAX(layout->width, MIN(most, trial->rows[r].filled - trial->start[r] + (ragged ? r : 0)));
  if (layout->header)
    layout->width = MAX(layout->width, MIN(most, layout->header->filled - layout->lead));
  layout->nobj = layout->width + is_shifted(layout->shape);
}

// A header of numbers may be the first row of data with a fault in it.
static int cost_of_names(const Trial *trial) {
  const Layout *layout = &trial->layout;
  const Parsed *cells = trial->parsed - 1;
  bool rising = true, whole = true, quoted = layout->header->cells[layout->corner].quoted;
  int unnamed = 0;
  for (int k = layout->corner; k < MIN(CELLS, layout->header->filled); k++)
    unnamed += isnan(cells->value[k]) && !cells->is_text[k];
  if (unnamed > 1 && !layout->by_label) return IMPOSSIBLE;
  if (cells->numbers <= cells->texts || trial->table->header ||
      (quoted && !trial->rows->cells[trial->rows->filled - 1].quoted))
    return 0;
  for (int k = layout->corner; k < MIN(CELLS, layout->header->filled); k++) {
    rising &= k == layout->corner || cells->value[k] > cells->value[k - 1];
    whole &= is_integer(cell_text(layout->header, k));
  }
  if (layout->corner && !isnan(cells->value[layout->corner - 1]))
    return rising && whole && layout->corner == 1 ? ODD : IMPOSSIBLE;
  if (trial->matched) return 0;
  if (rising) return whole ? SLIGHT : FAULT + SLIGHT;
  return whole && layout->shape < SHAPE_UPPER_DIAGONAL ? ODD : IMPOSSIBLE;
}

static int place_header(Trial *trial) {
  Layout *layout = &trial->layout;
  const Row *header = layout->header;
  int lead = layout->lead, found = lead ? find_name(header, lead - 1, label_of(trial, 0)) : -1;
  layout->corner = header->filled - layout->width;
  if (layout->shape == SHAPE_UPPER && (found >= 0 || layout->corner > lead)) layout->corner--;
  if (is_lower(layout->shape))
    layout->corner = found >= 0                               ? found - is_shifted(layout->shape)
                     : trial->table->dialect.separator == ' ' ? 0
                                                              : lead;
  if (layout->corner < MAX(0, lead - 1) || layout->corner > lead ||
      header->filled - layout->corner < 2)
    return IMPOSSIBLE;
  int matched = 0, in_step = 0;
  for (int r = 0; lead && r < trial->count; r++) {
    bool in_place = is_named(cell_text(header, layout->corner + r), label_of(trial, r));
    trial->column[r] =
        in_place ? r : find_name(header, layout->corner, label_of(trial, r)) - layout->corner;
    matched += trial->column[r] >= 0;
    in_step += trial->column[r] - r == trial->column[0];
  }
  layout->by_label = layout->shape == SHAPE_SQUARE && matched == trial->count &&
                     (in_step < matched || !trial->column[0]);
  trial->matched = matched && matched >= trial->count - is_lower(layout->shape) -
                                             (layout->shape == SHAPE_UPPER_SHIFTED);
  return cost_of_names(trial);
}

static int cost_of_rows(const Trial *trial) {
  const Layout *layout = &trial->layout;
  int cost = 0, rows = trial->table->count - layout->first;
  for (int r = 0; r < trial->count; r++) {
    int texts = 0;
    for (int k = trial->start[r]; k < CELLS; k++) texts += trial->parsed[r].is_text[k];
    cost += FAULT * (MIN(texts, 3) + !row_fits(trial->table, layout, &trial->rows[r], r));
  }
  int least = layout->width, most = layout->nobj;
  if (is_lower(layout->shape)) {
    int names =
        layout->header ? layout->header->filled - layout->corner - is_shifted(layout->shape) : 0;
    least = MAX(names, 2), most = layout->header ? names + 1 : MAX_OBJECTS;
  } else if (!layout->lead && layout->shape == SHAPE_SQUARE &&
             isnan(value_at(trial, trial->count - 1, 0)))
    least--;
  if (layout->shape >= SHAPE_UPPER && rows > layout->width) { // the last object's row must be idle
    const Row *last = &trial->rows[layout->width];
    most -= !layout->lead ||
            !is_padding(trial->table, last, first_value(trial->table, layout, last), last->filled);
  }
  // A padded triangle without its first row has no spare column.
  if (layout->shape == SHAPE_LOWER_SHIFTED && trial->table->whole &&
      trial->rows->filled - trial->start[0] > rows)
    cost += FAULT;
  while (rows > most && !count_numbers(trial->table, &trial->rows[rows - 1])) rows--;
  return cost + FAULT * (rows > most || (rows < least && trial->table->whole));
}

// Whether whole numbers from `least` up are unlike the values beyond the first row and column.
static bool stands_apart(const Trial *trial, double least) {
  double most = 0;
  for (int r = 1; r < trial->count; r++)
    for (int k = trial->start[r] + 1; k < CELLS; k++) {
      if (!isnan(trial->parsed[r].value[k]) && !is_integer(cell_text(&trial->rows[r], k)))
        return true;
      most = fmax(most, trial->parsed[r].value[k]);
    }
  return least > 2 * most;
}

static bool counts_upwards(const Trial *trial, int cell) {
  for (int r = 0; r < trial->count; r++)
    if (!is_integer(cell_text(&trial->rows[r], cell)) ||
        (r && trial->parsed[r].value[cell] <= trial->parsed[r - 1].value[cell]))
      return false;
  return trial->count > 2 || trial->parsed->value[cell] <= 1;
}

// Rising whole numbers in the first row are more likely names than values.
static int cost_of_first_row(const Trial *trial) {
  int count = 0;
  double least = 0, before = -1;
  for (int k = trial->start[0]; k < MIN(CELLS, trial->rows->filled); k++) {
    double value = trial->parsed->value[k];
    if (isnan(value) && !count) continue;
    if (!is_integer(cell_text(trial->rows, k)) || value <= before) return 0;
    if (!count++) least = value;
    before = value;
  }
  if (count < 3 || trial->layout.header) return 0;
  return stands_apart(trial, least) ? ODD : SLIGHT;
}

// Whole numbers unlike the rest, along a triangle's long side, may be names in any order. The cost
// is that of taking them for names, so that the user is asked.
static int cost_of_long_side(const Trial *trial) {
  const Layout *layout = &trial->layout;
  if (!is_shifted(layout->shape) || layout->lead || layout->header || trial->count < 4) return 0;
  for (int across = 0; across < 2; across++) {
    double least = INFINITY;
    for (int k = 0; k < trial->count && least >= 0; k++)
      least = is_integer(cell_text(trial->rows + (across ? 0 : k), across ? k : 0))
                  ? fmin(least, value_at(trial, across ? 0 : k, across ? k : 0))
                  : -1;
    if (least > 0 && stands_apart(trial, least)) return across ? ODD : 2 * SLIGHT;
  }
  return 0;
}

// A title can pass for the label that stands alone atop a lower triangle.
static bool first_label_differs(const Trial *trial) {
  if (trial->layout.shape != SHAPE_LOWER || trial->count < 3) return false;
  if (trial->rows[0].indented && !trial->rows[1].indented) return true;
  if (trial->layout.header) return false;
  return trial->start[0] > MAX(trial->start[1], trial->start[2]) + 2 ||
         (trial->parsed[0].is_text[0] && !trial->parsed[1].is_text[0] &&
          !trial->parsed[2].is_text[0]);
}

static bool labels_repeat(const Trial *trial) {
  int repeats = 0;
  for (int r = 1; r < trial->count; r++)
    repeats += *label_of(trial, r) && strcmp(label_of(trial, r), label_of(trial, r - 1)) == 0;
  return 2 * repeats >= trial->count;
}

static int cost_of_labels(const Trial *trial) {
  const Layout *layout = &trial->layout;
  if (!layout->lead)
    return counts_upwards(trial, 0) && stands_apart(trial, trial->parsed->value[0]) ? ODD : 0;
  int cost = (layout->lead - 1) * SLIGHT, empty = 0, numbers = 0, unlikely = 0;
  for (int r = 0; r < trial->count; r++) {
    empty += !*label_of(trial, r);
    unlikely += *label_of(trial, r) && !layout->by_label &&
                cell_kind(trial->table, &trial->rows[r], trial->start[r] - 1) == CELL_MISSING;
  }
  for (int cell = 0; cell < layout->lead; cell++) {
    if (cell == layout->lead - 1 && trial->matched) continue;
    if (counts_upwards(trial, cell)) {
      double first = trial->parsed->value[cell], last = trial->parsed[trial->count - 1].value[cell];

      cost += !(first <= 2 && last - first == trial->count - 1) && !stands_apart(trial, first)
                  ? SLIGHT
                  : 0;
      continue;
    }
    for (int r = 0; r < trial->count; r++) {
      if (isnan(trial->parsed[r].value[cell]) || trial->rows[r].cells[cell].quoted) continue;
      numbers++;
      unlikely += !is_integer(cell_text(&trial->rows[r], cell)) &&
                  !(layout->header && trial->column[r] >= 0);
    }
  }
  if (2 * unlikely >= trial->count) cost += FAULT;
  if (labels_repeat(trial)) cost += isnan(trial->parsed->value[layout->lead - 1]) ? ODD : 2 * FAULT;
  if (first_label_differs(trial)) cost += ODD;
  if (layout->lead > 1 && trial->parsed->is_text[0] && !isnan(trial->parsed->value[1]))
    cost += 2 * FAULT;
  if (empty) cost += empty < trial->count ? ODD : SLIGHT;
  if (layout->shape == SHAPE_LOWER_SHIFTED && !layout->header && empty < trial->count) cost += ODD;
  return cost + (2 * numbers > trial->count ? 2 * SLIGHT : 0);
}

static int cost_of_asymmetry(const Trial *trial) {
  int compared = 0, differing = 0;
  for (int r = 0; r < trial->count; r++)
    for (int s = 0; s < r; s++) {
      double a = value_at(trial, r, trial->column[s]), b = value_at(trial, s, trial->column[r]);
      compared += fabs(a * b) > 0;
      differing += fabs(a * b) > 0 && disagree(a, b, 0);
    }
  return 2 * differing > compared ? ASYMMETRY : 0;
}

// A diagonal is zero, or it is constant and the largest. A shifted shape has data in its place.
static int cost_of_diagonal(const Trial *trial) {
  Shape shape = trial->layout.shape;
  bool leads = shape == SHAPE_UPPER || shape == SHAPE_UPPER_DIAGONAL, constant = true;
  double most = 0, least = INFINITY, first = NAN;
  int zeros = 0, count = trial->count;
  if (shape == SHAPE_LOWER) {
    for (int r = 1; r < count; r++) zeros += !(fabs(value_at(trial, r, r - 1)) > 0);
    return zeros == count - 1 ? ODD : 0;
  }
  for (int r = 0; r < count; r++)
    for (int k = 0; k < CELLS; k++) {
      double value = value_at(trial, r, k);
      if (value > most) most = value;
      if (value > 0 && value < least) least = value;
    }
  for (int r = 0; r < count; r++) {
    double value = value_at(trial, r, leads ? 0 : trial->column[r]);
    if (isnan(first)) first = value;
    zeros += !(fabs(value) > 1e-6 * most);
    constant &= !disagree(first, value, 0);
  }
  bool is_diagonal =
      zeros == count || (constant && first >= most * (1 - 1e-6) && least < most && count > 2);
  bool blank_corner = isnan(value_at(trial, 0, 0)) && !isnan(first); // that of a header and labels
  if (is_diagonal)
    return is_shifted(shape) ? ODD + SLIGHT : blank_corner && !trial->layout.header ? ODD : 0;
  // Mostly zeros may be either.
  return !is_shifted(shape) || (4 * zeros > 3 * count && count > 4) ? ODD : 0;
}

int trial_cost(Trial *trial) {
  Layout *layout = &trial->layout;
  int cost = 0;
  for (int r = 0; r < trial->count; r++)
    trial->start[r] = first_value(trial->table, layout, &trial->rows[r]);
  if (!is_lower(layout->shape)) {
    measure_width(trial);
    if (layout->width < 2) return IMPOSSIBLE;
    trial->count = MIN(trial->count, layout->width);
  }
  while (trial->count > 2 && !trial->parsed[trial->count - 1].numbers) trial->count--;
  if (layout->header && (cost = place_header(trial)) == IMPOSSIBLE) return cost;
  cost += cost_of_labels(trial) + cost_of_first_row(trial) + cost_of_long_side(trial);
  if (layout->header && layout->lead && is_shifted(layout->shape) && layout->shape != SHAPE_UPPER &&
      trial->column[0] == 0)
    cost += ODD;
  for (int r = 0; r < trial->count && !layout->by_label; r++) trial->column[r] = r;
  if (layout->shape == SHAPE_SQUARE)
    cost += cost_of_asymmetry(trial) + (!layout->header && !trial->table->whole);
  return cost + cost_of_rows(trial) + cost_of_diagonal(trial);
}
