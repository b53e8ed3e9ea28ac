#include "read/layout/feature_columns.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "read/layout/vocabulary.h"

enum { LEAST_RUNNING = 4, LEAST_NAMES = 8, LEAST_ENTRIES = 20 };

static bool is_textual(Tally tally) { return tally.texts > tally.numbers + tally.flags; }
static bool is_whole(Tally tally) { return tally.whole && tally.whole == tally.numbers; }

bool is_running_number(const Table *table, int first, int column, int least_rows) {
  const char *start = cell_text(&table->head[first], column);
  for (int k = first; k < table->count; k++) {
    const char *text = cell_text(&table->head[k], column);
    if (!is_integer(text) || strtod(text, NULL) != strtod(start, NULL) + k - first) return false;
  }
  return table->count - first >= least_rows && is_among(start, "0 1");
}

// Why the first column holds labels, or NULL.
static const char *label_rule(const Table *table, const FeaturePlan *plan, int column) {
  const Outline *outline = &plan->outline;
  const char *heading = heading_of(outline, column);
  Tally tally = tally_column(table, outline->first, column);
  bool distinct = !column_repeats(table, outline->first, column);
  if (outline->open_corner && !plan->skipped[0] && !*heading)
    return "labels stand under an empty corner";
  if (plan->by_tool || names_labels(heading)) return "the first column is headed as labels are";
  if (is_textual(tally) && (distinct || !plan->mixed)) return "the first column holds words";
  bool of_people = table->reader->form == FORM_TABLE && names_people(heading) && is_whole(tally);
  if (names_identifiers(heading) || of_people ? tally.numbers
                                              : names_taxa(heading) && distinct && is_whole(tally))
    return "numbers under such a heading are labels";
  return NULL;
}

bool find_label_column(const Table *table, FeaturePlan *plan) {
  Reader *reader = table->reader;
  const Outline *outline = &plan->outline;
  int first = 0;
  while (first + 1 < outline->width &&
         (plan->skipped[first] ||
          (!*heading_of(outline, first) && count_kind(table, outline->first, first, CELL_MISSING) ==
                                               table->count - outline->first)))
    first++;
  const char *rule = label_rule(table, plan, first);
  bool words = !plan->mixed && is_textual(tally_column(table, outline->first, first));
  plan->label =
      (table->row_labels ? table->row_labels == CHOICE_YES || words : !!rule) ? first : -1;
  if (table->row_labels) return true;
  if (!rule && outline->width > 1 && reader->purpose == PURPOSE_DATA &&
      is_running_number(table, outline->first, first, LEAST_RUNNING))
    return fail(reader->error,
                "the first column counts the rows, and may be labels or %s; say which with "
                "--row-labels yes or no",
                wants_values(reader) ? "values" : "a feature");
  return plan_option(reader, "row-labels", rule ? "yes" : "no",
                     rule ? rule : "the first column is like the others");
}

// Most rows bear the names of features, and no heading does.
static bool rows_are_features(const Table *table, const FeaturePlan *plan) {
  const Outline *outline = &plan->outline;
  int rows = 0;
  if (plan->label < 0 || !outline->headings.count || plan->mixed) return false;
  // Samples may be named by a hash too; but MetaPhlAn 2 writes #SampleID over its lineages.
  if (names_samples(heading_of(outline, plan->label)) &&
      !strstr(cell_text(&table->head[table->count - 1], plan->label), "__"))
    return false;
  for (int k = plan->label + 1; k < outline->width; k++)
    if (is_feature_label(heading_of(outline, k))) return false;
  for (int k = outline->first; k < table->count; k++)
    rows += is_feature_label(cell_text(&table->head[k], plan->label));
  return 2 * rows > table->count - outline->first;
}

static bool compares_amounts(Metric metric) {
  return metric == METRIC_BRAYCURTIS || metric == METRIC_JACCARD || metric == METRIC_RUZICKA ||
         metric == METRIC_JENSENSHANNON;
}

// Species may well be the objects, in a table of their traits; but traits are no amounts.
static bool warn_of_side(const Table *table, const FeaturePlan *plan) {
  Reader *reader = table->reader;
  if (reader->purpose != PURPOSE_DATA || reader->settings->objects || plan->label < 0 ||
      plan->side != OBJECTS_ROWS)
    return true;
  const char *corner = heading_of(&plan->outline, plan->label);
  int rows = 0;
  for (int k = plan->outline.first; k < table->count; k++)
    rows += may_be_feature_label(cell_text(&table->head[k], plan->label));
  bool of_counts = compares_amounts(reader->settings->metric) || reader->settings->standardize;
  bool doubtful = (of_counts && !plan->mixed && names_features(corner)) ||
                  (2 * rows > table->count - plan->outline.first && !names_samples(corner));
  return !doubtful ||
         warnings_add(reader->arena, &reader->data->warnings, "rows_like_features",
                      "the rows are mapped, but seem to be species or genes; say --objects columns "
                      "to map the samples, or --objects rows to confirm it");
}

static bool find_side(const Table *table, FeaturePlan *plan) {
  Reader *reader = table->reader;
  plan->side = OBJECTS_ROWS, plan->side_rule = "a plain table has a row for each object";
  if (reader->purpose != PURPOSE_DATA) return true;
  if (!plan->by_tool && !rows_are_features(table, plan)) return true;
  plan->side = OBJECTS_COLUMNS;
  plan->side_rule = plan->by_tool ? "BIOM and MetaPhlAn tables have a column for each sample"
                                  : "rows that are named as sequences or taxa are features";
  return plan->by_tool || reader->settings->objects ||
         warnings_add(reader->arena, &reader->data->warnings, "columns_mapped",
                      "the rows are named as sequences or taxa, so the columns are mapped; say "
                      "--objects columns to confirm it, or --objects rows to map the rows");
}

bool warn_of_column(Reader *reader, const FeaturePlan *plan, int column, const char *code,
                    const char *what) {
  const char *name = heading_of(&plan->outline, column);
  return warnings_add(reader->arena, &reader->data->warnings, code, "column %d%s%s %s", column + 1,
                      *name ? ", " : "", excerpt(name).text, what);
}

// Numbers with the wrong decimal mark or with a unit are no categories, and nor are names.
static Role role_of_words(const Table *table, FeaturePlan *plan, int column, Tally tally) {
  int first = plan->outline.first, numeric = 0;
  for (int k = first; k < table->count; k++) {
    const char *text = cell_text(&table->head[k], column);
    double value;
    if (number_parse(text, table->dialect.point == '.' ? ',' : '.', &value) && !is_integer(text))
      return ROLE_NUMBER;
    numeric += *text >= '0' && *text <= '9';
  }
  bool distinct = tally.texts >= LEAST_NAMES && !column_repeats(table, first, column);
  if (distinct && !numeric && plan->label < 0 && !table->row_labels) {
    plan->label = column;
    warn_of_column(table->reader, plan, column, "column_as_labels",
                   "repeats no word, so it is taken as the labels");
    return ROLE_UNUSED;
  }
  if (distinct || 2 * numeric > tally.texts)
    warn_of_column(table->reader, plan, column, "column_as_categories",
                   "is read as categories; if it holds measurements, write bare numbers, and if it "
                   "holds names, put it in --skip-columns");
  return ROLE_CATEGORY;
}

static Role role_of(const Table *table, FeaturePlan *plan, int column) {
  Reader *reader = table->reader;
  const char *name = heading_of(&plan->outline, column);
  Tally tally = tally_column(table, plan->outline.first, column);
  bool is_data = reader->purpose == PURPOSE_DATA;
  bool of_samples =
      is_data && (reader->settings->objects ? reader->settings->objects == OBJECTS_COLUMNS
                                            : plan->side == OBJECTS_COLUMNS);
  if (plan->side == OBJECTS_COLUMNS && (names_annotation(name) || is_tool_corner(name)))
    return ROLE_UNUSED;
  if (!tally.texts && !tally.numbers && !tally.flags)
    return !*name ? ROLE_UNUSED : plan->mixed ? ROLE_UNSEEN : ROLE_NUMBER;
  if (is_textual(tally)) {
    if (names_labels(name) && !(plan->mixed && column_repeats(table, plan->outline.first, column)))
      plan->label = column;
    else if (plan->mixed && !of_samples) return role_of_words(table, plan, column, tally);
    else warn_of_column(reader, plan, column, "column_left_out", "holds text and is left out");
    return ROLE_UNUSED;
  }
  if (tally.flags > tally.numbers) return ROLE_FLAG;
  if (of_samples && names_property(name))
    warn_of_column(reader, plan, column, "possible_metadata",
                   "is mapped as a sample; if it is none, name it in --skip-columns");
  if (!is_data || of_samples) return ROLE_NUMBER;
  if (column && names_identifiers(name) && is_whole(tally)) {
    warn_of_column(reader, plan, column, "column_left_out",
                   "is headed as labels are, and is left out; if it is a feature, rename it");
    return ROLE_UNUSED;
  }
  if (compares_amounts(reader->settings->metric) && names_circumstance(name))
    warn_of_column(
        reader, plan, column, "possible_metadata",
        "is counted as a species would be; if it is metadata, name it in --skip-columns");
  return ROLE_NUMBER;
}

// A few columns of True and False among measurements are more likely notes than features.
static void weigh_flags(Reader *reader, FeaturePlan *plan) {
  int flags = 0, numbers = 0, metric = reader->settings->metric;
  for (int k = 0; k < plan->outline.width; k++)
    flags += plan->roles[k] == ROLE_FLAG, numbers += plan->roles[k] == ROLE_NUMBER;
  bool is_data = reader->purpose == PURPOSE_DATA;
  if (plan->mixed || (is_data && flags >= numbers)) return;
  bool kept = is_data && (metric == METRIC_JACCARD || metric == METRIC_HAMMING);
  for (int k = 0; k < plan->outline.width; k++) {
    if (plan->roles[k] != ROLE_FLAG) continue;
    warn_of_column(reader, plan, k, kept ? "boolean_column" : "column_left_out",
                   kept ? "holds True and False, which are read as 1 and 0"
                        : "holds text and is left out; to use it, write 1 and 0");
    if (!kept) plan->roles[k] = ROLE_UNUSED;
  }
}

// Three bare columns, of which the first two repeat their numbers but never as a pair.
static bool may_be_numbered_long_form(const Table *table, const Outline *outline) {
  if (outline->width != 3 || outline->headings.count || table->row_labels ||
      !compares_amounts(table->reader->settings->metric) ||
      table->count - outline->first < LEAST_ENTRIES)
    return false;
  for (int k = 0; k < 2; k++)
    if (!is_whole(tally_column(table, outline->first, k)) ||
        !column_repeats(table, outline->first, k))
      return false;
  for (const Row *row = table->head + outline->first; row < table->head + table->count; row++)
    for (const Row *above = table->head + outline->first; above < row; above++)
      if (strcmp(cell_text(row, 0), cell_text(above, 0)) == 0 &&
          strcmp(cell_text(row, 1), cell_text(above, 1)) == 0)
        return false;
  return true;
}

bool plan_columns(const Table *table, FeaturePlan *plan) {
  Reader *reader = table->reader;
  plan->roles = NEW(&reader->scratch, Role, plan->outline.width);
  if (!plan->roles || !find_label_column(table, plan) || !find_side(table, plan)) return false;
  for (int k = 0; k < plan->outline.width; k++)
    if (!plan->skipped[k] && k != plan->label) plan->roles[k] = role_of(table, plan, k);
  if (!warn_of_side(table, plan)) return false; // only now is the column of labels certain
  weigh_flags(reader, plan);
  if (reader->purpose == PURPOSE_DATA && may_be_numbered_long_form(table, &plan->outline))
    warnings_add(reader->arena, &reader->data->warnings, "possible_long_form",
                 "each row is taken as an object; if the columns are site, species and count, "
                 "head them so, and if not, give --row-labels no");
  return !failed(reader->error);
}

// The only column with such a heading, or -1.
static int column_headed(const FeaturePlan *plan, bool (*names)(const char *heading)) {
  int found = -1, count = 0;
  for (int k = 0; k < plan->outline.width; k++)
    if (!plan->skipped[k] && names(heading_of(&plan->outline, k))) found = k, count++;
  return count == 1 ? found : -1;
}

// Three columns: words or whole numbers, words, and numbers.
static bool is_shaped_long(const Table *table, const FeaturePlan *plan, LongForm *form) {
  const Outline *outline = &plan->outline;
  int used[3], count = 0;
  for (int k = outline->open_corner && outline->width > 3; k < outline->width; k++)
    if (!plan->skipped[k] && count++ < 3) used[count - 1] = k;
  if (count != 3) return false;
  Tally keys[] = {tally_column(table, outline->first, used[0]),
                  tally_column(table, outline->first, used[1])};
  const char *names[] = {heading_of(outline, used[0]), heading_of(outline, used[1])};
  bool turned = names_taxa(names[0]) || names_sites(names[1]) ||
                is_feature_label(cell_text(&table->head[outline->first], used[0]));
  *form = (LongForm){used[turned], used[!turned], used[2]};
  return (is_textual(keys[0]) || is_whole(keys[0])) &&
         (is_textual(keys[1]) ||
          (is_whole(keys[1]) && (names_taxa(names[1]) || names_identifiers(names[1])))) &&
         !is_textual(tally_column(table, outline->first, used[2]));
}

// In a table with a row for each object, no label would come again.
bool is_long_form(const Table *table, const FeaturePlan *plan, LongForm *form) {
  if (plan->mixed || table->row_labels || table->reader->purpose != PURPOSE_DATA ||
      wants_values(table->reader))
    return false;
  *form = (LongForm){column_headed(plan, names_sites), column_headed(plan, names_taxa),
                     column_headed(plan, names_amounts)};
  bool headed = form->sample >= 0 && form->feature >= 0 && form->amount >= 0;
  if (!headed && !is_shaped_long(table, plan, form)) return false;
  int first = plan->outline.first;
  bool said = headed || (names_taxa(heading_of(&plan->outline, form->feature)) &&
                         names_amounts(heading_of(&plan->outline, form->amount)));
  return (said && !table->whole) ||
         (column_repeats(table, first, MIN(form->sample, form->feature)) &&
          column_repeats(table, first, form->sample));
}
