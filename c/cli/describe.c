#include "cli/describe.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "cli/report.h"
#include "models/model.h"
#include "pairs/source.h"
#include "read/read.h"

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

static bool print_options(Arena *arena, const Settings *settings, const Input *input) {
  Strings lines = {0};
  if (!settings_record_reading(arena, settings, &lines)) return false;
  if (settings->labels && !strings_addf(arena, &lines, "labels %s", settings->labels)) return false;
  for (int k = 0; k < input->plan.count; k++)
    print_line("%-9s %s: %s", k ? "" : "Rules:", input->plan.items[k], input->rules.items[k]);
  fputs("Options: ", stdout);
  for (int k = 0; k < lines.count; k++) print_option(lines.items[k]);
  for (int k = 0; k < input->plan.count; k++) print_option(input->plan.items[k] + strlen("--"));
  puts(lines.count + input->plan.count ? "" : " none are needed");
  return true;
}

bool describe_input(Options *options, Arena *arena) {
  Input input;
  const Settings *settings = &options->settings;
  if (!read_in_form(arena, options->input, PURPOSE_DATA, form_for(settings), settings, &input))
    return false;
  if (settings->constraints && !input.is_result &&
      !read_variables(arena, settings->constraints, &input.data))
    return false;
  report_warnings(&input.data.warnings, 0);
  if (input.is_result) print_result(&input.result);
  else print_data(&input);
  return print_options(arena, settings, &input) &&
         (fflush(stdout) == 0 || fail(arena->error, "cannot write standard output"));
}
