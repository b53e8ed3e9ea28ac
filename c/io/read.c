#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "io/reader.h"
#include "io/records.h"

void describe_layout(Reader *reader, const char *format, ...) {
  char *layout = reader->data->layout;
  size_t used = strlen(layout);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(layout + used, sizeof reader->data->layout - used, format, arguments);
  va_end(arguments);
}

bool add_label(Reader *reader, Strings *labels, const char *text) {
  size_t length = strlen(text);
  if (length > MAX_LABEL_BYTES)
    return fail(reader->error,
                "the label '%.40s...' is longer than the limit of %d bytes; shorten it", text,
                MAX_LABEL_BYTES);
  return strings_add(reader->arena, labels, text, length);
}

bool check_version(double version, Error *error) {
  return version == FORMAT_VERSION ||
         fail(error,
              "it has format version %g, and this program reads version %d; upgrade smacofss",
              version, FORMAT_VERSION);
}

bool take_coordinates(Reader *reader, const double *values, size_t nobj, size_t ndim) {
  if (!nobj || !ndim || nobj > MAX_OBJECTS || ndim > MAX_OBJECTS)
    return fail(reader->error,
                "it has %zu rows and %zu columns of numbers; give a row for each object", nobj,
                ndim);
  Coordinates *coordinates = &reader->input->coordinates;
  coordinates->nobj = (int)nobj;
  coordinates->ndim = (int)ndim;
  coordinates->x = NEW(reader->arena, double, nobj *ndim);
  if (coordinates->x) transpose(coordinates->x, values, nobj, ndim);
  return coordinates->x != NULL;
}

static bool read_by_content(Reader *reader) {
  Source *source = &reader->source;
  if (source_starts_with(source, RECORDS_MAGIC, sizeof RECORDS_MAGIC - 1))
    return read_native_binary(reader);
  if (source_starts_with(source, "\x93NUMPY", 6)) return read_npy(reader);
  lines_init(&reader->lines, source);
  const char *first = lines_peek(&reader->lines, 0).text;
  if (!first) return fail(reader->error, "the file is empty");
  if (first[0] == '{' && strchr("\" \t", first[1])) return read_json(reader);
  return is_native_text(reader) ? read_native_text(reader) : read_table(reader);
}

static bool finish(Reader *reader) {
  Input *input = reader->input;
  const Result *result = &input->result;
  if (input->is_result) {
    input->coordinates.labels = result->labels;
    return result_check(result, reader->error) &&
           take_coordinates(reader, result->conf, (size_t)result->nobj, (size_t)result->ndim);
  }
  if (reader->purpose == PURPOSE_COORDINATES)
    return input->coordinates.x ||
           fail(reader->error, "it holds dissimilarities; give a table of coordinates or a result");
  if (settings_resolve(&input->data.stored, reader->error))
    return data_settle(reader->arena, &input->data);
  reader->error->status = STATUS_DATA;
  return false;
}

bool read_input(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                Input *input) {
  *input = (Input){.data.stored = settings_default()};
  Reader reader = {.arena = arena,
                   .scratch = {.error = arena->error},
                   .error = arena->error,
                   .path = path,
                   .purpose = purpose,
                   .settings = settings,
                   .input = input,
                   .data = &input->data};
  if (source_open(&reader.source, &reader.scratch, path)) read_by_content(&reader);
  source_close(&reader.source);
  arena_free(&reader.scratch);
  if (!failed(arena->error)) finish(&reader);
  return !failed(arena->error) ||
         fail_at(arena->error, "%s", strcmp(path, "-") ? path : "standard input");
}
