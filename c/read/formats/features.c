// Text tables of features, values or coordinates, with BIOM's and MetaPhlAn's among them.
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "read/collect/categories.h"
#include "read/collect/feature_checks.h"
#include "read/collect/feature_table.h"
#include "read/collect/numbering.h"
#include "read/formats/format.h"
#include "read/formats/long_form.h"
#include "read/layout/dialect.h"
#include "read/layout/value_table.h"
#include "read/layout/vocabulary.h"

enum { MOST_COMMENTS = 20, MOST_CORNER = 32 };

// Skips to a known tool's header, such as #OTU ID, and removes its #. The separator is taken from
// after its first cell, since the bars in MetaPhlAn's lineages would mislead the usual detection.
static bool skip_to_tool_header(Lines *lines, Dialect *dialect) {
  for (int k = 0; k < MOST_COMMENTS; k++) {
    char *text = lines_peek(lines, k).text, corner[MOST_CORNER] = {0};
    if (!text) return false;
    char *start = text + (*text == '"');
    size_t length = strcspn(start, "\t,;\"");
    char after = start[length + (start[length] == '"')];
    if (after && length < sizeof corner && is_tool_corner(memcpy(corner, start, length))) {
      dialect->separator = after;
      if (*start == '#') memmove(start, start + 1, strlen(start));
      lines_skip(lines, k);
      return true;
    }
    if (*start != '#' && after && strchr("0123456789", text[strlen(text) - 1])) return false;
  }
  return false;
}

// For a table without numbers: the first separator that the head's last two lines both have.
static void find_separator_of_words(Lines *lines, Dialect *dialect) {
  int count = head_length(lines);
  for (const char *mark = "\t;,"; *mark && count > 1 && dialect->separator == ' '; mark++)
    if (strchr(lines_peek(lines, count - 1).text, *mark) &&
        strchr(lines_peek(lines, count / 2).text, *mark) &&
        strchr(lines_peek(lines, 0).text, *mark))
      dialect->separator = *mark;
}

static bool has_values(const Table *table) {
  for (int r = 0; r < table->count; r++) {
    const Row *row = &table->head[r];
    for (int k = 0; k < row->filled; k++)
      if (cell_kind(table, row, k) == CELL_NUMBER || flag_value(row->cells[k].text) >= 0)
        return true;
  }
  return false;
}

static bool open_table(Table *table, FeaturePlan *plan) {
  Reader *reader = table->reader;
  plan->by_tool = reader->purpose == PURPOSE_DATA && !wants_values(reader) &&
                  skip_to_tool_header(&reader->lines, &table->dialect);
  if (plan->by_tool) table->header = CHOICE_YES;
  else if (!find_separator(reader, &table->dialect)) return false;
  const char *last = lines_peek(&reader->lines, head_length(&reader->lines) - 1).text;
  if (plan->mixed || strcasestr(last, "true") || strcasestr(last, "false"))
    find_separator_of_words(&reader->lines, &table->dialect);
  if (!find_decimal_mark(reader, &table->dialect, false) ||
      !hold_rows(table, head_length(&reader->lines)))
    return false;
  drop_inner_comments(table);
  return (plan->mixed && table->count) || has_values(table) ||
         fail(reader->error, "no numbers are found in it; give a table, as CSV for instance");
}

typedef struct {
  Table *table;
  FeaturePlan *plan;
  double *values;
  Categories categories;
} Filling;

// "None" and "-" are missing among numbers, but may be categories.
static bool is_missing_word(const Table *table, const char *text) {
  return !*text || is_among(text, "NA NaN N/A #N/A <NA> null ?") ||
         (table->dialect.missing && strcmp(text, table->dialect.missing) == 0);
}

static bool read_cell(Filling *filling, const Row *row, int column, double *value) {
  const Table *table = filling->table;
  Role *role = &filling->plan->roles[column];
  const char *text = cell_text(row, column);
  if (*role == ROLE_UNSEEN && cell_kind(table, row, column) != CELL_MISSING)
    *role = cell_kind(table, row, column) == CELL_NUMBER ? ROLE_NUMBER
            : flag_value(text) >= 0                      ? ROLE_FLAG
                                                         : ROLE_CATEGORY;
  if (*role == ROLE_CATEGORY && !is_missing_word(table, text))
    return category_code(&filling->categories, column, text, value);
  if (*role == ROLE_FLAG && (*value = flag_value(text)) >= 0) return true;
  if (table->reader->purpose == PURPOSE_VARIABLES && cell_kind(table, row, column) == CELL_TEXT)
    return fail(table->reader->error,
                "line %ld, field %d: '%s' is not a number; write a bare number, with no thousands "
                "marks and the same decimal mark throughout",
                row->line, column + 1, excerpt(text).text);
  if (!table_values(table, row, column, 1, value)) return false;
  return isfinite(*value) ||
         ((filling->plan->mixed || wants_values(table->reader)) && isnan(*value)) ||
         fail(table->reader->error,
              "line %ld, field %d is %s; fill it in, or remove the row or the column", row->line,
              column + 1, wants_values(table->reader) ? "infinite" : "missing or infinite");
}

// Nearly every cell is a plain number, and in a table of counts most are 0.
static bool read_plain_number(const char *text, char point, double *value) {
  *value = 0;
  return (text[0] == '0' && !text[1]) || (number_parse(text, point, value) && isfinite(*value));
}

static bool read_row(Filling *filling, const Row *row) {
  Reader *reader = filling->table->reader;
  const FeaturePlan *plan = filling->plan;
  int width = plan->outline.width;
  if (row->count < width - (plan->by_tool && !plan->roles[width - 1]) || row->filled > width)
    return fail(
        reader->error,
        "line %ld has %d fields, and the other rows have %d; give every row the same columns",
        row->line, row->filled, width);
  bool unmarked = isnan(reader->missing); // no number stands for a missing cell
  for (int k = 0, count = 0; k < width; k++) {
    if (!plan->roles[k]) continue;
    double *value = &filling->values[count++];
    bool plain = unmarked && plan->roles[k] == ROLE_NUMBER && k < row->filled &&
                 read_plain_number(row->cells[k].text, filling->table->dialect.point, value);
    if (!plain && !read_cell(filling, row, k, value)) return false;
  }
  Features *features = &reader->input->features;
  return (plan->label < 0 ||
          add_cell_label(reader, &features->labels, cell_text(row, plan->label))) &&
         features_add(reader->arena, features, filling->values);
}

static bool name_features(Reader *reader, const FeaturePlan *plan) {
  Features *features = &reader->input->features;
  const Strings *headings = &plan->outline.headings;
  for (int k = 0; k < plan->outline.width; k++) {
    if (!plan->roles[k]) continue;
    features->nfeat++;
    if (headings->count && !add_label(reader, &features->names, headings->items[k])) return false;
    if (plan->by_tool && is_among(heading_of(&plan->outline, k), "relative_abundance"))
      return fail(reader->error,
                  "it is the MetaPhlAn profile of one sample; join the profiles with "
                  "merge_metaphlan_tables.py");
  }
  return true;
}

static bool note_kinds(Reader *reader, const FeaturePlan *plan) {
  Features *features = &reader->input->features;
  for (int k = 0, feature = 0; k < plan->outline.width;
       feature += plan->roles[k++] != ROLE_UNUSED) {
    if (plan->roles[k] != ROLE_FLAG && plan->roles[k] != ROLE_CATEGORY) continue;
    if (!features->kind) features->kind = NEW(reader->arena, uint8_t, features->nfeat);
    if (!features->kind) return false;
    features->kind[feature] = plan->roles[k] == ROLE_FLAG ? FEATURE_FLAG : FEATURE_CATEGORY;
  }
  return true;
}

static bool check_whole(Reader *reader, const FeaturePlan *plan) {
  reader->input->may_start_with_labels = plan->label < 0;
  if (wants_values(reader))
    return drop_blank_columns(reader) && check_numbering(reader) &&
           (reader->purpose != PURPOSE_DATA || warn_of_totals(reader));
  if (reader->purpose != PURPOSE_DATA) return true;
  return (plan->mixed ? note_kinds(reader, plan) && warn_of_total_row(reader)
                      : drop_totals(reader)) &&
         (plan->by_tool || warn_of_serial_numbers(reader));
}

static bool read_wide_form(Table *table, FeaturePlan *plan) {
  Reader *reader = table->reader;
  Filling filling = {
      table, plan, NEW(&reader->scratch, double, plan->outline.width), {.reader = reader}};
  if (!(wants_values(reader) ? plan_value_table : plan_columns)(table, plan) ||
      !name_features(reader, plan))
    return false;
  for (Row *row; (row = table_next(table));)
    if (!read_row(&filling, row)) return false;
  describe_layout(reader, "table%s%s%s", plan->outline.headings.count ? ", header" : "",
                  plan->outline.units ? ", a row of units" : "",
                  plan->label >= 0 ? ", row labels" : "");
  return !failed(reader->error) && check_whole(reader, plan) &&
         features_orient(reader, plan->side, plan->side_rule);
}

static bool read_features(Reader *reader) {
  // What the user says about INPUT's layout does not hold for other files.
  const Settings *said = reader->purpose == PURPOSE_DATA ? reader->settings : &(Settings){0};
  const Settings *shape =
      reader->form == FORM_TABLE ? reader->settings : said; // weights have its shape
  Table table = {.reader = reader,
                 .header = shape->header,
                 .row_labels = shape->row_labels,
                 .dialect.missing = said->missing};
  FeaturePlan plan = {.mixed = said->metric == METRIC_GOWER};
  if (!open_table(&table, &plan) || !find_outline(&table, plan.mixed, &plan.outline) ||
      !(plan.skipped = skipped_columns(reader, &plan.outline.headings, plan.outline.width)))
    return false;
  table.taken = plan.outline.first;
  LongForm form;
  if (!(is_long_form(&table, &plan, &form) ? read_long_form(&table, &plan, form)
                                           : read_wide_form(&table, &plan)))
    return false;
  describe_dialect(reader, &table.dialect);
  return true;
}

static bool claims(Reader *reader) { return wants_table(reader); }

const Format FORMAT_FEATURES = {"table of features", .any_form = true, .claims = claims,
                                .read = read_features};
