#include "cli/describe.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/review.h"
#include "base/number.h"
#include "cli/describe_plan.h"
#include "cli/report.h"
#include "job/intake.h"
#include "job/summary.h"
#include "pairs/source.h"
#include "write/json.h"
#include "write/write.h"

enum { GLIMPSE = 4 }; // how many labels and values are shown
#define PLAIN_IN_SHELL "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:@%"

static void print_names(const char *heading, const Strings *names) {
  char list[1200] = "";
  for (int k = 0; k < MIN(names->count, GLIMPSE); k++)
    snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", k ? ", " : "",
             excerpt(names->items[k]).text);
  if (names->count > GLIMPSE)
    snprintf(list + strlen(list), sizeof list - strlen(list), ", %s%s",
             names->count > GLIMPSE + 1 ? "..., " : "",
             excerpt(names->items[names->count - 1]).text);
  if (names->count) print_line("%-9s %s", heading, list);
}

static void print_values(const Pairs *pairs, const Strings *labels) {
  Pair pair = {0, 0};
  for (size_t k = 0; k < MIN(pairs->count, GLIMPSE); k++) {
    pair = pair_after(pairs, k, pair);
    print_line("%-9s %s to %s: %s", k ? "" : "Values:", excerpt(labels->items[pair.j]).text,
               excerpt(labels->items[pair.i]).text,
               isnan(pair_value(pairs, k).delta) ? "missing"
                                                 : number_text(pair_value(pairs, k).delta).text);
  }
}

// The start of the first row.
static void print_table(const Data *data) {
  const Pairs *pairs = &data->pairs;
  char **labels = data->labels.items;
  print_names("Rows:", &(Strings){.items = labels, .count = data->nrow});
  print_names("Columns:",
              &(Strings){.items = labels + data->nrow, .count = pairs->nobj - data->nrow});
  Pair list[GLIMPSE];
  double delta[GLIMPSE];
  Pairs first = {pairs->nobj, (size_t)MIN(GLIMPSE, pairs->nobj - data->nrow), list,
                 .delta = as_values(delta)};
  for (size_t k = 0; k < first.count; k++) {
    size_t at = pair_position(pairs, list[k] = (Pair){data->nrow + (int)k, 0});
    delta[k] = at < pairs->count ? stored_delta(pairs)[at] : NAN;
  }
  print_values(&first, &data->labels);
}

static void print_data(const Input *input) {
  const Data *data = &input->data;
  print_line("Read as:  %s", data->layout);
  if (input->features.nobj && !data->nrow)
    print_line("Size:     %d objects, %d features", input->features.nobj, input->features.nfeat);
  else print_line("Size:     %s", size_text(data).text);
  if (data->nrow) {
    print_table(data);
    return;
  }
  print_names("Subjects:", &data->subject_names);
  print_names("Labels:", &data->labels);
  print_names("Features:", &input->features.names);
  print_names("Variables:", &data->variables.names);
  print_values(data->subjects ? &data->subjects->pairs : &data->pairs, &data->labels);
}

static void print_result(const Result *result) {
  print_line("Read as:  a result, for --xinit, --fix or --convert");
  print_line("Size:     %lld objects, %lld dimensions", (long long)result->nobj,
             (long long)result->ndim);
  print_names("Labels:", &result->labels);
}

// As one word of a shell. A control character must not reach a terminal, so it is spelled out.
static void print_word(const char *text) {
  if (*text && !text[strspn(text, PLAIN_IN_SHELL)]) {
    fputs(text, stdout);
    return;
  }
  putchar('\'');
  for (; *text; text++)
    if (*text == '\'') fputs("'\\''", stdout);
    else if ((unsigned char)*text < ' ' || *text == 0x7f) printf("'$'\\x%02x''", *text);
    else putchar(*text);
  putchar('\'');
}

// From "name value".
static void print_option(const char *line) {
  char name[64];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(line, " "), line);
  const char *value = line + strlen(name) + (line[strlen(name)] == ' ');
  const Setting *setting = setting_named(name);
  if (setting->kind == KIND_FLAG) {
    printf(" --%s%s", strcmp(value, "false") ? "" : "no-", name);
    return;
  }
  printf(" --%s%c", name, strncmp(value, "--", 2) ? ' ' : '=');
  print_word(value);
}

// "name value" of the options that reproduce the reading: the user's, and then detection's.
static bool reading_options(Arena *arena, const Settings *settings, const Input *input,
                            Strings *lines) {
  settings_record_reading(arena, settings, lines);
  if (settings->labels) strings_addf(arena, lines, "labels %s", settings->labels);
  for (int k = 0; k < input->choices.count; k++)
    strings_addf(arena, lines, "%s", input->choices.items[k] + strlen("--"));
  return !failed(arena->error);
}

static void print_options(const Input *input, const Strings *lines) {
  for (int k = 0; k < input->choices.count; k++)
    print_line("%-9s %s: %s", k ? "" : "Rules:", input->choices.items[k], input->rules.items[k]);
  fputs("Options: ", stdout);
  for (int k = 0; k < lines->count; k++) print_option(lines->items[k]);
  puts(lines->count ? "" : " none are needed");
}

// A path need not be UTF-8.
static void print_json_text(Arena *arena, const char *name, const char *text) {
  char *escaped = NEW(arena, char, 4 * strlen(text) + 1);
  printf(",\n  \"%s\": ", name);
  if (escaped) write_json_string(stdout, escaped, (size_t)(utf8_escape(escaped, text) - escaped));
}

static void print_json_lines(Arena *arena, const char *name, const Strings *lines, bool named) {
  Strings escaped = {0};
  printf(",\n  \"%s\": ", name);
  if (strings_extend_escaped(arena, &escaped, lines)) write_json_lines(stdout, &escaped, named);
}

static void print_json_reading(Arena *arena, const Input *input, const Strings *options) {
  const Data *data = &input->data;
  Strings labels = input->is_result ? input->result.labels : data->labels;
  printf("{\n  \"format\": \"smacofss description\",\n  \"nobj\": %d,\n  \"ndat\": %zu,\n"
         "  \"nrow\": %d,\n  \"nsubjects\": %d,\n  \"nfeatures\": %d",
         labels.count, input->is_result ? (size_t)input->result.ndat : data->ndat, data->nrow,
         data->subject_names.count, data->nrow ? 0 : input->features.nfeat);
  labels.count = MIN(labels.count, GLIMPSE);
  print_json_text(arena, "layout", input->is_result ? "a result" : data->layout);
  print_json_lines(arena, "first_labels", &labels, false);
  print_json_lines(arena, "options", options, false);
}

// A job that would be refused is still described, so the reason goes to `refusal`. False if it has
// no plan.
static bool try_plan(Plan *plan, Intake *intake, Options *options, Arena *arena, Error *refusal) {
  Settings *settings = &options->settings, of_result = *settings;
  if (settings->output_format == OUTPUT_JSON) of_result.output_format = OUTPUT_AUTO;
  bool made =
      !intake->input.is_result &&
      plan_intake(plan, intake, settings, output_format(&of_result, options->output), arena);
  if (made) review_plan(plan, arena, &intake->input.data, settings);
  *refusal = *arena->error, *arena->error = (Error){0};
  return made;
}

bool describe_input(Options *options, Arena *arena) {
  const Settings *settings = &options->settings;
  Intake intake = {0};
  const Input *input = &intake.input;
  Strings reading = {0}, fields = {0};
  bool json = settings->output_format == OUTPUT_JSON;
  if (!take_in(&intake, options, arena) || !reading_options(arena, settings, input, &reading))
    return false;
  report_warnings(options->host, &input->data.warnings, 0);
  if (json) print_json_reading(arena, input, &reading);
  else if (input->is_result) print_result(&input->result);
  else print_data(input);
  Plan plan;
  Error refusal;
  if (failed(arena->error)) return false;
  bool planned = try_plan(&plan, &intake, options, arena, &refusal);
  if (json) {
    if (planned && plan_lines(arena, &plan, settings, &input->data, &fields))
      print_json_lines(arena, "plan", &fields, true);
    if (failed(&refusal)) print_json_text(arena, "refusal", refusal.message);
    print_json_lines(arena, "warnings", &input->data.warnings.texts, false);
    print_json_lines(arena, "warning_codes", &input->data.warnings.codes, false);
    puts("\n}");
  } else {
    if (planned) print_plan(&plan, settings);
    if (failed(&refusal)) print_line("Refused:  %s", refusal.message);
    print_options(input, &reading);
  }
  return fflush(stdout) == 0 || fail(arena->error, "cannot write standard output");
}
