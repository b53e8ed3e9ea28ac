#include "read/layout/feature_rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "read/layout/vocabulary.h"

// So many numbers are seldom evenly spaced, or in order, by chance.
enum { LEAST_EVEN = 5, LEAST_ORDERED = 8, LEAST_APART = 3 };
enum { COLUMNS_WEIGHED = 500 }; // further ones are taken to hold values

const char *heading_of(const Outline *outline, int column) {
  return column < outline->headings.count ? outline->headings.items[column] : "";
}

Tally tally_column(const Table *table, int first, int column) {
  Tally tally = {0};
  for (const Row *row = table->head + first; row < table->head + table->count; row++) {
    CellKind kind = cell_kind(table, row, column);
    tally.numbers += kind == CELL_NUMBER;
    tally.whole += is_integer(cell_text(row, column));
    if (kind == CELL_TEXT)
      ++*(flag_value(cell_text(row, column)) < 0 ? &tally.texts : &tally.flags);
  }
  return tally;
}

bool column_repeats(const Table *table, int first, int column) {
  for (int i = first; i < table->count; i++)
    for (int j = first; j < i; j++)
      if (strcmp(cell_text(&table->head[i], column), cell_text(&table->head[j], column)) == 0)
        return true;
  return false;
}

static int count_values(const Table *table, const Row *row) {
  int values = count_numbers(table, row);
  for (int k = 0; k < row->filled; k++) values += flag_value(row->cells[k].text) >= 0;
  return values;
}

// The width is that of the row in the middle, which is no title or footnote.
static int find_width(const Table *table, bool textual) {
  int at = table->count / 2;
  while (at + 1 < table->count &&
         (table->head[at].commented || !(textual || count_values(table, &table->head[at]))))
    at++;
  return table->head[at].count;
}

static bool fits(const Row *row, int width) {
  return row->count >= width - 1 && row->filled <= width && (row->filled > 1 || width <= 2);
}

static int skip_titles(const Table *table, int width, bool textual) {
  int at = 0;
  for (; at + 1 < table->count; at++) {
    const Row *row = &table->head[at];
    int values = count_values(table, row);
    bool before_data = !row[1].commented && (textual || count_values(table, row + 1));
    if (row->commented || !values ? fits(row, width) && before_data
                                  : fits(row, width) || 2 * values > row->filled)
      break;
  }
  return at;
}

// A number but for one character, as 4.l7 and O.25 are, and x1 is not.
static bool is_mistyped(const char *text) {
  int digits = 0, strange = 0;
  for (const char *at = text; *at; at++)
    digits += *at >= '0' && *at <= '9', strange += !strchr("0123456789.,+-", *at);
  return digits && strange <= 1 && (strchr("0123456789Ol", *text) || strpbrk(text, ".,"));
}

static bool counts_up(const char *before, const char *text) {
  return is_integer(before) && is_integer(text) && strtod(text, NULL) == strtod(before, NULL) + 1;
}

static bool holds_values(const Table *table, int first, int column) {
  Tally tally = tally_column(table, first, column);
  return 2 * (tally.numbers + tally.flags) > table->count - first;
}

// Its words come again below it, as a site's or a species' do in long form.
static bool is_like_data(const Table *table, int at, int width) {
  for (int k = 0; k < MIN(width, 2); k++) {
    const char *text = cell_text(&table->head[at], k);
    if (cell_kind(table, &table->head[at], k) != CELL_TEXT || names_identifiers(text)) continue;
    for (int below = at + 1; below < table->count; below++)
      if (strcmp(text, cell_text(&table->head[below], k)) == 0) return true;
  }
  return false;
}

// Why the row is a header, or NULL.
static const char *header_rule(const Table *table, int at, int width) {
  const Row *row = &table->head[at];
  const char *corner = cell_text(row, 0);
  int texts = 0, slips = 0, values = 0, steps = 0, of_values = 0;
  for (int k = 0; k < width; k++) {
    if (k < COLUMNS_WEIGHED && !holds_values(table, at + 1, k)) continue;
    const char *text = cell_text(row, k);
    CellKind kind = flag_value(text) >= 0 ? CELL_NUMBER : cell_kind(table, row, k);
    of_values++;
    texts += kind == CELL_TEXT;
    slips += kind == CELL_TEXT && is_mistyped(text);
    values += kind == CELL_NUMBER;
    steps += k && counts_up(cell_text(row, k - 1), text);
  }
  if (of_values == 1 && is_like_data(table, at, width)) return NULL;
  bool one_slip = texts == 1 && slips == 1 && (values || strpbrk(cell_text(row, width - 1), ".,"));
  if (texts >= MAX(1, values) && !one_slip) return "words stand over columns of numbers";
  bool may_be_cut = !texts && !row->cells[0].quoted && steps < width - 2 &&
                    cell_kind(table, row + 1, 0) == CELL_NUMBER;
  if (row->count == width - 1 && !may_be_cut)
    return "a first row that is one cell short is a header";
  if (!*corner && values) return "an empty corner begins a header";
  if (names_identifiers(corner) || names_taxa(corner)) return "the corner is a usual heading";
  if (steps == width - 1 && is_among(corner, "0") &&
      (width > 4 || !is_integer(cell_text(row + 1, width - 1))))
    return "pandas numbers unnamed columns from 0";
  return of_values || count_values(table, row) ? NULL : "a table of words has a header";
}

typedef struct {
  bool ordered, even, whole;
  double least, most;
} Run;

static Run run_of(const Table *table, const Row *row, int from, int width) {
  Run run = {true, true, true, INFINITY, -INFINITY};
  double value = 0, before = 0, first_step = 0;
  for (int k = from; k < width; k++) {
    cell_value(cell_text(row, k), &table->dialect, &value);
    if (k == from + 1) first_step = value - before;
    run.ordered &= k == from || (value - before) * first_step > 0;
    run.even &= k == from || fabs(value - before - first_step) < 1e-6 * fabs(first_step);
    run.whole &= value == floor(value);
    run.least = fmin(run.least, value), run.most = fmax(run.most, value);
    before = value;
  }
  return run;
}

// Years, wavelengths or the numbers of samples, unlike the rows below them.
static bool is_like_headings(const Table *table, int at, int width) {
  int from = cell_kind(table, &table->head[at], 0) == CELL_TEXT, count = width - from;
  int below = table->count - at - 1, ordered = 0, even = 0;
  if (count < LEAST_APART || below < LEAST_APART || count_numbers(table, &table->head[at]) < count)
    return false;
  Run top = run_of(table, &table->head[at], from, width);
  double most = 0;
  for (int k = at + 1; k < table->count; k++) {
    Run run = run_of(table, &table->head[k], from, width);
    ordered += run.ordered, even += run.even, most = fmax(most, run.most);
  }
  bool apart = top.least > most;
  return (top.even && 2 * even < below && (apart || count >= LEAST_EVEN)) ||
         (top.ordered && 2 * ordered < below && (apart || count >= LEAST_ORDERED)) ||
         (top.whole && top.least >= 100 && top.least > 3 * most && top.most < 10 * top.least);
}

static bool has_duplicates(const Row *row) {
  for (int k = 1; k < row->filled; k++)
    if (strcmp(row->cells[k].text, row->cells[k - 1].text) == 0) return true;
  return false;
}

static bool is_row_of_names(const Table *table, int at, int width) {
  const Row *row = &table->head[MAX(at, 0)];
  return at >= 0 && !row->commented && row->filled > 1 && row->filled >= width - 1 &&
         fits(row, width) && !count_values(table, row) && !has_duplicates(row);
}

static bool is_row_of_units(const Row *row) {
  bool marks = false;
  for (int k = 0; k < row->filled; k++) marks |= strpbrk(row->cells[k].text, "/%([") != NULL;
  return marks || has_duplicates(row) || is_among(cell_text(row, 0), "unit units -") ||
         (!*cell_text(row, 0) && *cell_text(row - 1, 0));
}

static bool has_no_words(const Table *table, const Row *row) {
  for (int k = 1; k < row->filled; k++)
    if (cell_kind(table, row, k) == CELL_TEXT) return false;
  return true;
}

// Under a row of names, such a row is data with a fault in it, and no second header.
static bool is_spoilt_data(const Table *table, int at, int width) {
  const char *corner = cell_text(&table->head[at], 0);
  int columns = 0;
  if (!*corner || names_identifiers(corner) || names_taxa(corner) || is_among(corner, "unit units"))
    return false;
  for (int k = 0; k < MIN(width, COLUMNS_WEIGHED); k++) columns += holds_values(table, at + 1, k);
  return columns == 1 || count_values(table, &table->head[at]);
}

// The true header may be a row further up: over units, over the row in which pandas names its
// index, or over a row of data that is spoilt. Returns it, or else `header`.
static const Row *look_above(const Table *table, const Row *header, Outline *outline) {
  int between = outline->first - 1;
  if (!is_row_of_names(table, between - 1, outline->width)) return header;
  const Row *row = &table->head[between];
  if (row == header && !table->header && is_spoilt_data(table, between, outline->width)) {
    outline->first--;
    return row - 1;
  }
  if (count_values(table, row) || row->count < outline->width - 1) return header;
  if (has_no_words(table, row)) outline->first -= !names_identifiers(cell_text(row, 0));
  else if (is_row_of_units(row)) outline->units = true;
  else return header;
  outline->open_corner = !*cell_text(row, 0) || outline->first > between + outline->units;
  return row - 1;
}

// A row without a label or a value, between the header and a labelled row.
static bool units_follow(const Table *table, int at) {
  const Row *row = &table->head[at];
  return at + 1 < table->count && !*cell_text(row, 0) && !count_values(table, row) &&
         cell_kind(table, row + 1, 0) == CELL_TEXT;
}

static bool take_headings(Reader *reader, const Row *header, Outline *outline) {
  int shift = header->count == outline->width - 1;
  outline->open_corner |= shift || !*cell_text(header, 0);
  for (int k = 0; k < outline->width; k++)
    if (!add_cell_label(reader, &outline->headings, k < shift ? "" : cell_text(header, k - shift)))
      return false;
  return true;
}

bool find_outline(const Table *table, bool textual, Outline *outline) {
  Reader *reader = table->reader;
  int width = find_width(table, textual), at = skip_titles(table, width, textual);
  const Row *row = &table->head[at], *header = NULL;
  const char *rule = NULL;
  if (at + 1 < table->count) {
    rule = row->commented  ? "a comment as wide as the rows names the columns"
           : table->header ? NULL
                           : header_rule(table, at, width);
    if (rule || table->header == CHOICE_YES) header = row;
  }
  *outline = (Outline){.first = at + (header != NULL), .width = width};
  if (table->header != CHOICE_NO) header = look_above(table, header, outline);
  if (header && units_follow(table, outline->first)) outline->first++, outline->units = true;
  if (header && header->count == width && !table->header && !rule)
    rule = "names stand over the rows";
  if (!header && !table->header && reader->purpose == PURPOSE_DATA &&
      is_like_headings(table, at, width))
    return fail(reader->error,
                "the numbers on line %ld may be headings, such as years, or the first object; say "
                "which with --header yes or no",
                row->line);
  return (table->header || plan_option(reader, "header", header ? "yes" : "no",
                                       rule ? rule : "the first row is like the others")) &&
         (!header || take_headings(reader, header, outline));
}
