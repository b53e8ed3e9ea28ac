#include "read/layout/value_table.h"

#include <stdlib.h>
#include <string.h>

#include "read/layout/vocabulary.h"

enum { LEAST_COUNTED = 3 };

static bool of_variables(const Table *table) { return table->reader->purpose == PURPOSE_VARIABLES; }

static bool names_rows(const Table *table, const char *heading) {
  return names_identifiers(heading) || (!of_variables(table) && names_people(heading));
}

static bool counts_from(const Row *row, int from) {
  for (int k = from; k < row->filled; k++)
    if (!is_integer(cell_text(row, k)) ||
        strtod(cell_text(row, k), NULL) != strtod(cell_text(row, from), NULL) + k - from)
      return false;
  return row->filled > from && is_among(cell_text(row, from), "0 1");
}

static bool has_words(const Table *table, const Row *row) {
  for (int k = 0; k < row->filled; k++)
    if (cell_kind(table, row, k) == CELL_TEXT || (row->cells[k].quoted && !row[1].cells[0].quoted))
      return true;
  return false;
}

static bool is_like_ranks(const Table *table, const Row *row) {
  for (int k = 0; k < row->filled; k++)
    if (cell_kind(table, row, k) == CELL_NUMBER &&
        !cell_count(cell_text(row, k), row->filled, &(size_t){0}))
      return false;
  return true;
}

static bool has_index(const Table *table, const Outline *outline) {
  const Row *row = &table->head[outline->first];
  Tally tally = tally_column(table, outline->first, 0);
  return row->cells[0].quoted || tally.texts > tally.numbers ||
         (tally.whole == table->count - outline->first &&
          !column_repeats(table, outline->first, 0));
}

// A first row of ranks can pass for numbered columns, and one that starts with a gap for a header.
static bool header_is_doubtful(const Table *table, const Outline *outline) {
  const Row *row = &table->head[outline->first];
  if (!outline->headings.count) {
    const char *corner = cell_text(row, 0);
    bool headed = cell_kind(table, row, 0) == CELL_TEXT && !strpbrk(corner, "0123456789");
    return names_rows(table, corner) ||
           (headed ? row->filled > LEAST_COUNTED && counts_from(row, 1)
                   : row->filled >= LEAST_COUNTED && counts_from(row, 0));
  }
  if (row[-1].commented || has_words(table, row - 1)) return false;
  return outline->open_corner ? !has_index(table, outline) : is_like_ranks(table, row);
}

static bool check_header(const Table *table, const Outline *outline) {
  if (table->header || !header_is_doubtful(table, outline)) return true;
  return fail(table->reader->error, "the numbers on line %ld may be headings or values; %s",
              table->head[outline->first - (outline->headings.count > 0)].line,
              of_variables(table) ? "head the columns with words"
                                  : "say which with --header yes or no");
}

// Numbers with another decimal mark, or grouped in thousands, are refused where they stand.
static bool is_text(const Table *table, const Outline *outline, int column) {
  Tally tally = tally_column(table, outline->first, column);
  for (const Row *row = table->head + outline->first; row < table->head + table->count; row++) {
    const char *text = cell_text(row, column) + (*cell_text(row, column) == '-');
    if (cell_kind(table, row, column) == CELL_TEXT && !text[strspn(text, "0123456789., ")])
      tally.texts--, tally.numbers++;
  }
  return of_variables(table) ? tally.texts > tally.numbers + tally.flags
                             : tally.texts + tally.flags > tally.numbers;
}

// R and pandas write their own numbers before the column that names the rows.
static bool gives_better_labels(const Table *table, const FeaturePlan *plan, int column) {
  const Outline *outline = &plan->outline;
  if (table->row_labels || column_repeats(table, outline->first, column)) return false;
  if (plan->label >= 0 &&
      (!outline->open_corner || plan->label || !is_running_number(table, outline->first, 0, 2)))
    return false;
  return is_text(table, outline, column) ||
         (names_rows(table, heading_of(outline, column)) &&
          tally_column(table, outline->first, column).whole == table->count - outline->first);
}

static Role role_of(const Table *table, FeaturePlan *plan, int column) {
  Reader *reader = table->reader;
  const Outline *outline = &plan->outline;
  const char *name = heading_of(outline, column);
  Tally tally = tally_column(table, outline->first, column);
  bool text = is_text(table, outline, column);
  if (!text && !(column && names_rows(table, name) && tally.whole && tally.whole == tally.numbers))
    return tally.flags > tally.numbers ? ROLE_FLAG : ROLE_NUMBER;
  if (gives_better_labels(table, plan, column)) plan->label = column;
  else if (text && of_variables(table))
    fail(reader->error,
         "column %d%s%s%s holds text; remove it, or write a column of 1 and 0 for each category",
         column + 1, *name ? ", " : "", excerpt(name).text, *name ? "," : "");
  else
    warn_of_column(reader, plan, column, "column_left_out",
                   text
                       ? "holds text and is left out"
                       : "is headed as labels are, and is left out; if it holds values, rename it");
  return ROLE_UNUSED;
}

// A line for each person and item would be read as a table of one or two columns.
static bool check_wide_form(const Table *table, const FeaturePlan *plan) {
  const Outline *outline = &plan->outline;
  int keys = 0, values = 0;
  for (int k = 0; k < outline->width; k++) {
    const char *name = heading_of(outline, k);
    bool key = k == plan->label || !plan->roles[k] || names_items(name);
    keys += key && !plan->skipped[k] && column_repeats(table, outline->first, k);
    values += !key;
  }
  return of_variables(table) || keys < 2 || values > 2 ||
         fail(table->reader->error,
              "it seems to have a line for each person and item; pivot it to a row for each "
              "person and a column for each item, or name columns of notes in --skip-columns");
}

bool plan_value_table(const Table *table, FeaturePlan *plan) {
  Reader *reader = table->reader;
  plan->side = OBJECTS_ROWS, plan->side_rule = "a table is taken as it lies";
  plan->roles = NEW(&reader->scratch, Role, plan->outline.width);
  if (!plan->roles || !check_header(table, &plan->outline) || !find_label_column(table, plan))
    return false;
  int label = plan->label;
  for (int k = 0; k < plan->outline.width; k++)
    if (!plan->skipped[k] && k != label) plan->roles[k] = role_of(table, plan, k);
  return !failed(reader->error) && check_wide_form(table, plan);
}
