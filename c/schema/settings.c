#include "schema/settings.h"

#include <ctype.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/limits.h"
#include "base/number.h"

static const size_t SIZE_OF_KIND[] = {[KIND_FLAG] = sizeof(bool),    [KIND_INTEGER] = sizeof(int),
                                      [KIND_LONG] = sizeof(int64_t), [KIND_REAL] = sizeof(double),
                                      [KIND_CHOICE] = sizeof(int),   [KIND_TEXT] = sizeof(char *)};

static void *field_of(Settings *settings, const Setting *setting) {
  return (char *)settings + setting->offset;
}

static const void *value_in(const Settings *settings, const Setting *setting) {
  return (const char *)settings + setting->offset;
}

const Setting *setting_named(const char *name) {
  for (int k = 0; k < SETTING_COUNT; k++)
    if (*SETTINGS[k].name == *name && strcmp(SETTINGS[k].name, name) == 0) return &SETTINGS[k];
  return NULL;
}

bool settings_given(const Settings *settings, const char *name) {
  return settings->given[setting_named(name) - SETTINGS];
}

// An empty name past the last choice.
static ChoiceName nth_choice(const Setting *setting, int choice) {
  const char *at = setting->argument;
  for (; choice > 0 && *at; at++) choice -= *at == '|';
  ChoiceName name = {0};
  memcpy(name.text, at, strcspn(at, "|"));
  return name;
}

ChoiceName choice_name(const char *setting, int choice) {
  return nth_choice(setting_named(setting), choice);
}

// 1 for yes, 0 for no, -1 for anything else.
static int truth_of(const char *text) {
  static const char *const WORDS[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
  for (int k = 0; k < (int)COUNT_OF(WORDS); k++)
    if (strcasecmp(text, WORDS[k]) == 0) return k % 2;
  return -1;
}

static bool parse_choice(const Setting *setting, const char *text, int *choice, Error *error) {
  bool numbered = strcmp(setting->name, "ties") == 0 && strlen(text) == 1;
  const char *word = truth_of(text) < 0 ? text : truth_of(text) ? "yes" : "no";
  for (int k = 0; nth_choice(setting, k).text[0]; k++)
    if (strcasecmp(word, nth_choice(setting, k).text) == 0 || (numbered && text[0] == '1' + k)) {
      *choice = k;
      return true;
    }
  return fail_usage(error, "--%s '%s': choose one of %s", setting->name, text, setting->argument);
}

static bool parse_numeric(const Setting *setting, const char *text, void *field, Error *error) {
  double value;
  bool whole = setting->kind != KIND_REAL;
  if (!number_parse(text, '.', &value) || value < setting->least || value > setting->most ||
      (whole && value != floor(value)))
    return fail_usage(error, "--%s '%s': give a %snumber from %.16g to %.16g", setting->name, text,
                      whole ? "whole " : "", setting->least, setting->most);
  if (setting->kind == KIND_INTEGER) *(int *)field = (int)value;
  else if (setting->kind == KIND_LONG) *(int64_t *)field = (int64_t)value;
  else *(double *)field = value;
  return true;
}

bool settings_set(Settings *settings, const Setting *setting, const char *text, Error *error) {
  void *field = field_of(settings, setting);
  settings->given[setting - SETTINGS] = true;
  switch (setting->kind) {
  case KIND_FLAG:
    *(bool *)field = truth_of(text) == 1;
    return truth_of(text) >= 0 ||
           fail_usage(error, "--%s '%s': give true or false", setting->name, text);
  case KIND_CHOICE: return parse_choice(setting, text, field, error);
  case KIND_TEXT:
    *(const char **)field = text;
    return *text || fail_usage(error, "--%s needs a value: %s", setting->name, setting->argument);
  default: return parse_numeric(setting, text, field, error);
  }
}

bool settings_set_stored(Settings *settings, const char *name, const char *text, Error *error) {
  const Setting *setting = setting_named(name);
  if (!setting) return fail(error, "'%s' is no setting; smacofss --help lists them", name);
  if (!setting->decides)
    return fail(error, "a data file cannot set '%s'; give --%s on the command line", name, name);
  if (settings->given[setting - SETTINGS]) return fail(error, "'%s' is set twice; keep one", name);
  if (settings_set(settings, setting, text, error)) return true;
  error->status = STATUS_DATA;
  return false;
}

static Settings defaults;

static void parse_defaults(void) {
  Settings settings = {0};
  Error unused = {0};
  for (const Setting *setting = SETTINGS; setting < SETTINGS + SETTING_COUNT; setting++) {
    if (setting->fallback) settings_set(&settings, setting, setting->fallback, &unused);
    else if (setting->kind == KIND_REAL) *(double *)field_of(&settings, setting) = NAN;
  }
  memset(settings.given, 0, sizeof settings.given);
  defaults = settings;
}

Settings settings_default(void) {
  static pthread_once_t parsed = PTHREAD_ONCE_INIT;
  pthread_once(&parsed, parse_defaults);
  return defaults;
}

static void mark_given(Settings *settings, const char *name) {
  settings->given[setting_named(name) - SETTINGS] = true;
}

static bool resolve_transform(Settings *settings, Error *error) {
  bool flag = settings_given(settings, "ordinal"), named = settings_given(settings, "transform");
  if (flag && named && settings->ordinal != (settings->transform == TRANSFORM_ORDINAL))
    return fail_usage(error, "--ordinal and --transform %s contradict each other; keep one",
                      choice_name("transform", settings->transform).text);
  if (settings->ordinal) settings->transform = TRANSFORM_ORDINAL;
  settings->ordinal = settings->transform == TRANSFORM_ORDINAL;
  if (flag || named) mark_given(settings, "ordinal"), mark_given(settings, "transform");
  return true;
}

static bool resolve_weights(Settings *settings, Error *error) {
  bool power = !isnan(settings->weight_power);
  if (power && settings->weights)
    return fail_usage(error, "--weights and --weight-power both give the weights; keep one");
  if (!power && !settings->weights) return true;
  if (settings_given(settings, "weighted") && !settings->weighted)
    return fail_usage(error, "weights are given, and --weighted is false; keep one");
  settings->weighted = true;
  mark_given(settings, "weighted");
  return true;
}

static bool check_features(const Settings *settings, Error *error) {
  static const char *const OF_TABLES[] = {"objects", "skip-columns", "standardize", "pseudocount"};
  for (size_t k = 0; k < COUNT_OF(OF_TABLES) && !settings->metric; k++)
    if (settings_given(settings, OF_TABLES[k]) && (k || settings->objects))
      return fail_usage(error, "--%s is for a table of features; name a --metric too",
                        OF_TABLES[k]);
  return true;
}

static bool check_table(const Settings *settings, Error *error) {
  const char *other = settings->metric                ? "metric"
                      : settings->standardize         ? "standardize"
                      : !isnan(settings->pseudocount) ? "pseudocount"
                      : settings->symmetrize          ? "symmetrize"
                      : settings->triangle            ? "triangle"
                      : settings->value_column        ? "value-column"
                      : settings->subject_column      ? "subject-column"
                      : settings->input_format        ? "input-format"
                                                      : NULL;
  return !other ||
         fail_usage(error,
                    "--model %s reads a table of rows by columns as it stands; leave out --%s",
                    choice_name("model", settings->model).text, other);
}

static bool check_subjects(const Settings *settings, Error *error) {
  bool listed = settings->input_format == INPUT_FILES;
  if (settings->subject_column && settings->input_format && settings->input_format != INPUT_PAIRS)
    return fail_usage(error, "--subject-column is for one list of pairs, and --input-format reads "
                             "something else; keep one");
  return listed || !settings->metric ||
         fail_usage(error, "--metric needs a table of features for each subject; list their files, "
                           "and give --input-format files");
}

bool settings_check_form(const Settings *settings, DataForm form, Error *error) {
  if (form == FORM_TABLE) return check_table(settings, error);
  if (form == FORM_SQUARE && (settings->subject_column || settings->input_format == INPUT_FILES))
    return fail_usage(error, "--%s gives several subjects; map them with " SUBJECT_MODELS,
                      settings->subject_column ? "subject-column" : "input-format files");
  return (form != FORM_SUBJECTS || check_subjects(settings, error)) &&
         check_features(settings, error);
}

double settings_memory(const Settings *settings) {
  static const char UNITS[] = "KMGT";
  if (!settings->memory) return INFINITY;
  char digits[32] = "";
  size_t length = strspn(settings->memory, "0123456789.");
  const char *rest = settings->memory + length;
  const char *unit = *rest ? strchr(UNITS, toupper((unsigned char)*rest)) : NULL;
  double count;
  if (!unit || length >= sizeof digits || (rest[1] && strcasecmp(rest + 1, "B") != 0)) return NAN;
  memcpy(digits, settings->memory, length);
  return number_parse(digits, '.', &count) ? count * pow(1000, (double)(unit - UNITS + 1)) : NAN;
}

static bool check_memory(const Settings *settings, Error *error) {
  return settings_memory(settings) >= UNCHECKED_BYTES ||
         fail_usage(error, "--memory '%s': give a size of at least %.0fM, such as 150M or 8G",
                    settings->memory, UNCHECKED_BYTES / 1e6);
}

static bool has_own_start(const Settings *settings) {
  return settings->xinit || settings->fix || settings->fast;
}

bool settings_resolve(Settings *settings, Error *error) {
  if (settings->verbose && settings->quiet)
    return fail_usage(error, "--verbose and --quiet contradict each other; keep one");
  if (settings->describe && settings->convert)
    return fail_usage(error, "--describe writes no file, and --convert writes one; keep one");
  if (settings->xinit && settings_given(settings, "init"))
    return fail_usage(error, "--init and --xinit both give the start; keep one");
  bool laid_out = settings->input_format && settings->input_format != INPUT_FILES;
  if (settings->metric && (laid_out || !isnan(settings->similarity)))
    return fail_usage(error, "--metric reads features, and --%s is for a matrix; keep one",
                      laid_out ? "input-format" : "similarity");
  if (settings->value_column &&
      (settings->metric || (laid_out && settings->input_format != INPUT_PAIRS)))
    return fail_usage(
        error, "--value-column is for a list of pairs, and --%s reads something else; keep one",
        settings->metric ? "metric" : "input-format");
  if (settings->triangle && (settings->metric || settings->symmetrize))
    return fail_usage(error, "--triangle reads one side of a matrix, and --%s; keep one",
                      settings->metric ? "metric reads features" : "symmetrize averages both");
  if (settings->fast && !settings_given(settings, "accelerate")) settings->accelerate = true;
  return resolve_transform(settings, error) && resolve_weights(settings, error) &&
         check_memory(settings, error);
}

bool settings_inherit(Settings *settings, const Settings *stored, Error *error) {
  bool has_weights =
      settings->weights || (settings_given(settings, "weighted") && !settings->weighted);
  for (int k = 0; k < SETTING_COUNT; k++) {
    const Setting *setting = &SETTINGS[k];
    if (!stored->given[k] || settings->given[k] ||
        (has_own_start(settings) && setting == setting_named("init")) ||
        (has_weights && setting == setting_named("weight-power")))
      continue;
    memcpy(field_of(settings, setting), value_in(stored, setting), SIZE_OF_KIND[setting->kind]);
    settings->given[k] = true;
  }
  return settings_resolve(settings, error);
}

static bool record_one(Arena *arena, const Setting *setting, const void *value, Strings *lines) {
  const char *name = setting->name;
  switch (setting->kind) {
  case KIND_FLAG:
    return strings_addf(arena, lines, "%s %s", name, *(const bool *)value ? "true" : "false");
  case KIND_INTEGER: return strings_addf(arena, lines, "%s %d", name, *(const int *)value);
  case KIND_LONG:
    return strings_addf(arena, lines, "%s %lld", name, (long long)*(const int64_t *)value);
  case KIND_CHOICE:
    return strings_addf(arena, lines, "%s %s", name, nth_choice(setting, *(const int *)value).text);
  case KIND_TEXT: return strings_addf(arena, lines, "%s %s", name, *(const char *const *)value);
  default:
    return isnan(*(const double *)value) ||
           strings_addf(arena, lines, "%s %s", name, number_text(*(const double *)value).text);
  }
}

bool settings_record(Arena *arena, const Settings *settings, bool for_data, Strings *lines) {
  for (const Setting *setting = SETTINGS; setting < SETTINGS + SETTING_COUNT; setting++) {
    bool given = settings->given[setting - SETTINGS];
    if (for_data ? !(setting->decides && given) : !(setting->decides || (setting->reads && given)))
      continue;
    if (setting->when_given && !given) continue;
    if (has_own_start(settings) && setting == setting_named("init")) continue;
    if (!given && settings->transform != TRANSFORM_SPLINE &&
        strncmp(setting->name, "spline", 6) == 0)
      continue;
    if (!record_one(arena, setting, value_in(settings, setting), lines)) return false;
  }
  return true;
}

static int place_in_record(const Strings *lines, const char *name) {
  size_t length = strlen(name);
  for (int k = 0; k < lines->count; k++)
    if (strncmp(lines->items[k], name, length) == 0 && lines->items[k][length] == ' ') return k;
  return -1;
}

const char *recorded_value(const Strings *lines, const char *name) {
  int place = place_in_record(lines, name);
  return place < 0 ? NULL : lines->items[place] + strlen(name) + 1;
}

bool settings_record_origin(Arena *arena, const Settings *settings, Strings *origin) {
  for (const Setting *setting = SETTINGS; setting < SETTINGS + SETTING_COUNT; setting++) {
    if (!setting->reads || !settings->given[setting - SETTINGS]) continue;
    int earlier = place_in_record(origin, setting->name);
    Strings line = {0};
    if (!record_one(arena, setting, value_in(settings, setting), &line) ||
        !strings_extend_escaped(arena, origin, &line))
      return false;
    if (earlier >= 0) origin->items[earlier] = origin->items[--origin->count];
  }
  return true;
}

bool record_from_origin(Arena *arena, const Strings *origin, Strings *lines) {
  for (const Setting *setting = SETTINGS; setting < SETTINGS + SETTING_COUNT; setting++) {
    const char *value = setting->reads ? recorded_value(origin, setting->name) : NULL;
    if (value && !recorded_value(lines, setting->name) &&
        !strings_addf(arena, lines, "%s %s", setting->name, value))
      return false;
  }
  return true;
}

bool settings_record_reading(Arena *arena, const Settings *settings, Strings *lines) {
  for (const Setting *setting = SETTINGS; setting < SETTINGS + SETTING_COUNT; setting++)
    if (setting->reads && settings->given[setting - SETTINGS] &&
        !record_one(arena, setting, value_in(settings, setting), lines))
      return false;
  return true;
}
