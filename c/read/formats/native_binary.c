// Native binary data and results.
#include <string.h>

#include "read/collect/pair_file.h"
#include "read/collect/pair_list.h"
#include "read/formats/format.h"
#include "read/formats/records.h"

static void read_field(const Records *records, Result *result, const Field *field) {
  void *to = field_in(result, field);
  Strings words = {0};
  if (field->optional && !record_named(records, field->name)) return;
  if (field->type == FIELD_INTEGER)
    *(int64_t *)to = record_integer(records, field->name, MAX_EXTENT);
  else if (field->type == FIELD_FLAG) *(bool *)to = record_integer(records, field->name, 1);
  else if (field->type == FIELD_LINES) record_strings(records, field->name, to);
  else if (field->type == FIELD_WORD) {
    if (record_strings(records, field->name, &words) && words.count)
      *(const char **)to = words.items[0];
  } else if (field->type == FIELD_REAL) {
    const double *value = record_values(records, field->name, RECORD_REALS, 1);
    if (value) *(double *)to = *value;
  } else if (record_named(records, field->name))
    field_set_array(
        result, field,
        record_values(records, field->name, field_record_type(field), field_length(result, field)));
}

static bool read_settings(Reader *reader, const Records *records) {
  Strings lines = {0};
  if (!record_strings(records, "settings", &lines)) return false;
  for (int k = 0; k < lines.count; k++) {
    char *value = lines.items[k] + strcspn(lines.items[k], " ");
    if (*value) *value++ = 0;
    if (!settings_set_stored(&reader->data->stored, lines.items[k], value, reader->error))
      return false;
  }
  return true;
}

static bool stays_in_file(const void *reader, const Records *before, const Record *record) {
  int nobj = triangle_objects(record->count);
  return strcmp(before->kind, "data") == 0 && !record_named(before, "iind") && nobj &&
         (strcmp(record->name, "delta") == 0 || strcmp(record->name, "weights") == 0) &&
         record->type == RECORD_REALS && should_stream(reader, nobj);
}

static int64_t place_of(const Records *records, const char *name) {
  const Record *record = record_named(records, name);
  return record ? record->place : 0;
}

static bool read_data(Reader *reader, const Records *records) {
  Data *data = reader->data;
  const Record *listed = record_named(records, "iind");
  int nobj = data->pairs.nobj = (int)record_integer(records, "nobj", MAX_OBJECTS);
  size_t count = listed ? listed->count : triangle_size(nobj);
  double *delta = record_values(records, "delta", RECORD_REALS, count);
  double *weight = record_named(records, "weights")
                       ? record_values(records, "weights", RECORD_REALS, count)
                       : NULL;
  if (failed(reader->error) || !read_settings(reader, records) ||
      !record_strings(records, "origin", &data->origin) ||
      !record_strings(records, "labels", &data->labels))
    return false;
  if (data->labels.count && data->labels.count != nobj)
    return fail(reader->error, "it has %d labels for %d objects; give one each", data->labels.count,
                nobj);
  describe_layout(reader, "native binary %s", listed ? "pair list" : "triangle");
  int64_t delta_at = place_of(records, "delta"), weights_at = place_of(records, "weights");
  if (listed && (delta_at || weights_at))
    return fail(reader->error, "its list of pairs does not fit in memory; give the job more");
  if (delta_at)
    return stream_condensed(reader, nobj, (RealType){'f', sizeof(double), false}, delta_at,
                            weights_at);
  if (!listed) {
    data->pairs = (Pairs){
        .nobj = nobj, .count = count, .delta = as_values(delta), .weight = as_values(weight)};
    return true;
  }
  int32_t *iind = record_values(records, "iind", RECORD_INDICES, count);
  int32_t *jind = record_values(records, "jind", RECORD_INDICES, count);
  PairList list = {.reader = reader, .strict = true, .weighted = weight, .unit = "pair"};
  for (size_t k = 0; k < count && !failed(reader->error); k++)
    list_add_numbered(&list, iind[k], jind[k], delta[k], weight_at(weight, k), (long)k + 1);
  void *used[] = {iind, jind, delta, weight};
  for (size_t k = 0; k < COUNT_OF(used); k++) arena_release(reader->arena, used[k]);
  return !failed(reader->error) && list_finish(&list);
}

static bool read_native_binary(Reader *reader) {
  Records records;
  if (!records_read_some(&reader->source, reader->arena, stays_in_file, reader, &records))
    return false;
  if (strcmp(records.kind, "data") == 0) {
    if (!read_data(reader, &records)) return false;
    const Pairs *pairs = &reader->data->pairs;
    if (!pairs->pair_source) mark_missing(reader, stored_delta(pairs), pairs->count);
    return true;
  }
  if (strcmp(records.kind, "result") != 0)
    return fail(reader->error, "it is a smacofss '%s' file, not data or a result", records.kind);
  reader->input->is_result = true;
  for (int k = 0; k < RESULT_FIELD_COUNT; k++)
    read_field(&records, &reader->input->result, &RESULT_FIELDS[k]);
  return !failed(reader->error);
}

static bool claims(Reader *reader) {
  return source_starts_with(&reader->source, RECORDS_MAGIC, sizeof RECORDS_MAGIC - 1);
}

const Format FORMAT_NATIVE_BINARY = {"native binary", .binary = true, .claims = claims,
                                     .read = read_native_binary};
