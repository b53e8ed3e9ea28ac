#include "api/fields.h"

#include <stdlib.h>
#include <string.h>

static void *reserve(size_t bytes, Error *error) {
  void *memory = failed(error) ? NULL : malloc(MAX(bytes, 1));
  if (!memory)
    fail(error,
         "out of memory: the result needs a block of %.1f MB; give the job more memory, or "
         "give --pairs no",
         (double)bytes / 1e6);
  return memory;
}

// Copies `values`, unless they are NULL, and returns the copy.
static void *add(Fields *fields, const char *name, SmacofssType type, const void *values,
                 size_t count, Error *error) {
  size_t bytes = count * RECORD_KINDS[type].size;
  void *copy = reserve(bytes, error);
  if (!copy) return NULL;
  fields->items[fields->count++] = (SmacofssField){name, type, copy, count};
  return values ? memcpy(copy, values, bytes) : copy;
}

static void add_integer(Fields *fields, const char *name, int64_t value, Error *error) {
  add(fields, name, SMACOFSS_INTEGERS, &value, 1, error);
}

// A path or an option that is quoted need not be UTF-8, so it is escaped.
static void add_lines(Fields *fields, const char *name, const Strings *lines, Error *error) {
  Arena arena = {.error = error};
  Strings escaped = {0};
  bool quotes = strcmp(name, "settings") == 0 || strcmp(name, "warnings") == 0;
  if (quotes && strings_extend_escaped(&arena, &escaped, lines)) lines = &escaped;
  size_t bytes = 0;
  for (int k = 0; k < lines->count; k++) bytes += strlen(lines->items[k]) + 1;
  char *to = add(fields, name, SMACOFSS_TEXT, NULL, bytes, error);
  for (int k = 0; to && k < lines->count; k++) to = stpcpy(to, lines->items[k]) + 1;
  arena_free(&arena);
}

static bool begin(Fields *fields, Error *error) {
  fields->items =
      reserve((size_t)RESULT_FIELD_COUNT * sizeof *fields->items, error); // data has fewer
  return fields->items;
}

static bool end(Fields *fields, Error *error) {
  if (failed(error)) fields_free(fields);
  return !failed(error);
}

bool fields_of_result(Fields *fields, const Result *result, Error *error) {
  if (!begin(fields, error)) return false;
  for (const Field *field = RESULT_FIELDS; field < RESULT_FIELDS + RESULT_FIELD_COUNT; field++) {
    const void *value = field_in(result, field);
    const char *name = field->name;
    if (!field_present(result, field)) continue;
    switch (field->type) {
    case FIELD_INTEGER: add_integer(fields, name, *(const int64_t *)value, error); break;
    case FIELD_FLAG: add_integer(fields, name, *(const bool *)value, error); break;
    case FIELD_REAL: add(fields, name, SMACOFSS_REALS, value, 1, error); break;
    case FIELD_LINES: add_lines(fields, name, value, error); break;
    case FIELD_WORD:
      add_lines(fields, name, &(Strings){.items = (char **)value, .count = 1}, error);
      break;
    default:
      add(fields, name, (SmacofssType)field_record_type(field), field_array(result, field),
          field_length(result, field), error);
    }
  }
  return end(fields, error);
}

bool fields_of_data(Fields *fields, const Data *data, const Strings *settings, Error *error) {
  const Pairs *pairs = &data->pairs;
  if (!begin(fields, error)) return false;
  add_integer(fields, "nobj", pairs->nobj, error);
  add_lines(fields, "settings", settings, error);
  if (data->origin.count) add_lines(fields, "origin", &data->origin, error);
  if (data->labelled) add_lines(fields, "labels", &data->labels, error);
  for (int side = 0; pairs->list && side < 2; side++) {
    int32_t *index =
        add(fields, side ? "jind" : "iind", SMACOFSS_INDICES, NULL, pairs->count, error);
    for (size_t k = 0; index && k < pairs->count; k++)
      index[k] = 1 + (side ? pairs->list[k].j : pairs->list[k].i);
  }
  add(fields, "delta", SMACOFSS_REALS, stored_delta(pairs), pairs->count, error);
  if (pairs->weight)
    add(fields, "weights", SMACOFSS_REALS, stored_weight(pairs), pairs->count, error);
  return end(fields, error);
}

void fields_free(Fields *fields) {
  for (size_t k = 0; k < fields->count; k++) free((void *)fields->items[k].values);
  free(fields->items);
  *fields = (Fields){0};
}
