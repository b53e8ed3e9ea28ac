// Native binary data and results.
#include "write/records.h"
#include "write/writer.h"

void write_binary_result(FILE *file, const Result *result) {
  records_begin(file, "result");
  for (const Field *field = RESULT_FIELDS; field < RESULT_FIELDS + RESULT_FIELD_COUNT; field++) {
    const void *value = field_in(result, field);
    if (!field_present(result, field)) continue;
    if (field->type == FIELD_INTEGER) record_write(file, field->name, RECORD_LONGS, value, 1);
    else if (field->type == FIELD_FLAG)
      record_write(file, field->name, RECORD_LONGS, &(int64_t){*(const bool *)value}, 1);
    else if (field->type == FIELD_REAL) record_write(file, field->name, RECORD_REALS, value, 1);
    else if (field->type == FIELD_LINES) record_write_strings(file, field->name, value);
    else if (field->type == FIELD_WORD)
      record_write_strings(file, field->name, &(Strings){.items = (char **)value, .count = 1});
    else
      record_write(file, field->name, field_record_type(field), field_array(result, field),
                   field_length(result, field));
  }
  records_end(file);
}

void write_binary_data(FILE *file, const Data *data, const Strings *settings, Error *error) {
  const Pairs *pairs = &data->pairs;
  Arena arena = {.error = error};
  records_begin(file, "data");
  record_write(file, "nobj", RECORD_LONGS, &(int64_t){pairs->nobj}, 1);
  record_write_strings(file, "settings", settings);
  if (data->origin.count) record_write_strings(file, "origin", &data->origin);
  if (data->labelled) record_write_strings(file, "labels", &data->labels);
  int32_t *index = pairs->list ? NEW(&arena, int32_t, pairs->count) : NULL;
  for (int side = 0; index && side < 2; side++) {
    for (size_t k = 0; k < pairs->count; k++)
      index[k] = 1 + (side ? pairs->list[k].j : pairs->list[k].i);
    record_write(file, side ? "jind" : "iind", RECORD_INDICES, index, pairs->count);
  }
  arena_free(&arena);
  record_write(file, "delta", RECORD_REALS, stored_delta(pairs), pairs->count);
  if (pairs->weight)
    record_write(file, "weights", RECORD_REALS, stored_weight(pairs), pairs->count);
  records_end(file);
}
