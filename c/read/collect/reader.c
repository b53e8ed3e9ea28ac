#include "read/collect/reader.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "base/limits.h"

void describe_layout(Reader *reader, const char *format, ...) {
  char *layout = reader->data->layout;
  size_t used = strlen(layout);
  va_list arguments;
  va_start(arguments, format);
  utf8_format(layout + used, sizeof reader->data->layout - used, format, arguments);
  va_end(arguments);
}

bool plan_option(Reader *reader, const char *option, const char *value, const char *rule) {
  return strings_addf(reader->arena, &reader->input->choices, "--%s %s", option, value) &&
         strings_addf(reader->arena, &reader->input->rules, "%s", rule);
}

bool add_label(Reader *reader, Strings *labels, const char *text) {
  size_t length = strlen(text);
  if (length > MAX_LABEL_BYTES)
    return fail(reader->error, "the label '%s' is longer than the limit of %d bytes; shorten it",
                excerpt(text).text, MAX_LABEL_BYTES);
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

const char *cell_label(const char *text) { return text + (*text == '\'' && is_formula(text)); }

bool add_cell_label(Reader *reader, Strings *labels, const char *text) {
  return add_label(reader, labels, cell_label(text));
}

bool wants_values(const Reader *reader) {
  return reader->form == FORM_TABLE || reader->purpose == PURPOSE_VARIABLES;
}

bool needs_subjects(const Reader *reader) {
  return reader->form == FORM_SUBJECTS && reader->purpose == PURPOSE_DATA;
}

bool wants_table(const Reader *reader) {
  return reader->purpose == PURPOSE_COORDINATES || wants_values(reader) ||
         (reader->purpose == PURPOSE_DATA && reader->settings->metric);
}

Triangle chosen_triangle(const Reader *reader) {
  return reader->purpose == PURPOSE_DATA ? reader->settings->triangle : TRIANGLE_BOTH;
}

bool zeroes_negatives(const Reader *reader) {
  return reader->purpose == PURPOSE_DATA && reader->settings->negative == NEGATIVE_ZERO;
}

bool asks_for_column(const Reader *reader) {
  return reader->purpose == PURPOSE_DATA && reader->settings->value_column;
}

void mark_as_missing(double marker, double *values, size_t count) {
  for (size_t k = 0; k < count && !isnan(marker); k++)
    if (values[k] == marker || values[k] == (float)marker) values[k] = NAN;
}

void mark_missing(const Reader *reader, double *values, size_t count) {
  mark_as_missing(reader->missing, values, count);
}

bool admit_triangle(Reader *reader, int nobj) {
  return memory_admit(PROGRAM_BYTES + (double)triangle_size(nobj) * sizeof(double),
                      reader->settings->convert
                          ? "give fewer objects"
                          : "make it a binary file with --convert on a larger machine: such a "
                            "file, if not compressed or piped, is reread and need not fit",
                      reader->error);
}

bool take_condensed(Reader *reader, size_t count) {
  reader->data->pairs.count = count;
  reader->data->pairs.nobj = triangle_objects(count);
  return reader->data->pairs.nobj || fail(reader->error,
                                          "%zu values are no condensed matrix, which has n (n - 1) "
                                          "/ 2; check that the file is whole",
                                          count);
}
