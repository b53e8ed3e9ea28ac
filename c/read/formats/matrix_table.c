// A matrix or a triangle in a plain table.
#include <stdio.h>

#include "read/formats/identities.h"
#include "read/formats/matrix_checks.h"
#include "read/formats/plain.h"

static bool refuse_ambiguity(const Table *table, const Layout *a, const Layout *b) {
  Error *error = table->reader->error;
  if (a->lead != b->lead)
    return fail(
        error, "the first column may hold labels or values; say which with --row-labels yes or no");
  if (a->first != b->first)
    return fail(error, "line %ld may be a header or data; say which with --header yes or no",
                table->head[MIN(a->first, b->first)].line);
  const char *side = is_lower(a->shape) || is_lower(b->shape) ? "lower" : "upper";
  return fail(error,
              "this triangle may or may not include its diagonal; say which with --input-format "
              "%s-diagonal or %s",
              side, side);
}

static bool plan_choice(Reader *reader, const char *option, int said, int choice,
                        const Rule *rule) {
  char sentence[200] = "no other reading fits the table";
  if (rule) snprintf(sentence, sizeof sentence, "%s (the rule \"%s\")", rule->sentence, rule->name);
  return said || plan_option(reader, option, choice_name(option, choice).text, sentence);
}

static bool plan_reading(Reader *reader, const Reading *reading) {
  const Layout *layout = &reading->layout;
  return plan_choice(reader, "input-format", reader->settings->input_format,
                     format_of_shape(layout->shape), reading->shape_rule) &&
         plan_choice(reader, "header", reader->settings->header,
                     layout->header ? CHOICE_YES : CHOICE_NO, reading->header_rule) &&
         plan_choice(reader, "row-labels", reader->settings->row_labels,
                     has_row_labels(layout) ? CHOICE_YES : CHOICE_NO, reading->labels_rule);
}

bool read_matrix(Table *table, const Reading *reading) {
  if (reading->layout.first < 0)
    return fail(
        table->reader->error,
        "it is no matrix of the layout asked for; check --input-format, --header and --row-labels");
  if (reading->ambiguous) return refuse_ambiguity(table, &reading->layout, &reading->alternative);
  Matrix matrix = {.table = table, .layout = reading->layout};
  if (!plan_reading(table->reader, reading) || !matrix_begin(&matrix)) return false;
  table->taken = matrix.layout.first;
  for (Row *row; (row = table_next(table));)
    if (!matrix_add_row(&matrix, row)) return false;
  return matrix_finish(&matrix) && check_matrix(table, &matrix.layout) &&
         (matrix.square.diagonal.count || check_identities(table->reader));
}
