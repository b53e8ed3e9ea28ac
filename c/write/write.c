#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/number.h"
#include "read/text/cells.h"
#include "write/sink.h"
#include "write/writer.h"

OutputFormat output_format(const Settings *settings, const char *path) {
  static const char *const EXTENSIONS[] = {[OUTPUT_BINARY] = ".bin",
                                           [OUTPUT_JSON] = ".json",
                                           [OUTPUT_CSV] = ".csv",
                                           [OUTPUT_TSV] = ".tsv"};
  if (settings->output_format != OUTPUT_AUTO) return settings->output_format;
  const char *extension = strrchr(path, '.');
  for (size_t format = OUTPUT_BINARY; extension && format < COUNT_OF(EXTENSIONS); format++)
    if (strcasecmp(extension, EXTENSIONS[format]) == 0) return (OutputFormat)format;
  return OUTPUT_TEXT;
}

bool is_formula(const char *text) {
  double value;
  text += strspn(text, "'");
  return *text && strchr("=+-@\t\r", *text) &&
         !(number_parse(text, '.', &value) && isfinite(value));
}

void write_cell(FILE *file, const char *prefix, const char *text) {
  size_t length = strlen(text);
  bool quoted = !length || strchr("# \xc2", *text) || strchr(" \xa0", text[length - 1]) ||
                strpbrk(text, "\",;|\t\r\n\f\x1a");
  fprintf(file, quoted ? "\"%s" : "%s", prefix);
  for (; *text; text++) {
    if (*text == '"') fputc('"', file);
    fputc(*text, file);
  }
  if (quoted) fputc('"', file);
}

void write_numbers(FILE *file, const double *values, size_t count, const char *separator) {
  for (size_t k = 0; k < count; k++) {
    if (k) fputs(separator, file);
    fputs(number_text(values[k]).text, file);
  }
}

void write_scalar(FILE *file, const Result *result, const Field *field) {
  const void *value = field_in(result, field);
  if (field->type == FIELD_INTEGER) fprintf(file, "%lld", (long long)*(const int64_t *)value);
  else if (field->type == FIELD_REAL) write_numbers(file, value, 1, "");
  else fputs(*(const bool *)value ? "true" : "false", file);
}

void write_element(FILE *file, const Result *result, const Field *field, size_t position) {
  const void *array = field_array(result, field);
  double value = field->type == FIELD_INDICES ? ((const int32_t *)array)[position]
                                              : ((const double *)array)[position];
  write_numbers(file, &value, 1, "");
}

static void write_coordinates(FILE *file, const Result *result, const char *separator) {
  fputs("label", file);
  for (int dim = 1; dim <= result->ndim; dim++) fprintf(file, "%sdim%d", separator, dim);
  for (int64_t i = 0; i < result->nobj; i++) {
    fputc('\n', file);
    write_cell(file, is_formula(result->labels.items[i]) ? "'" : "", result->labels.items[i]);
    fputs(separator, file);
    write_numbers(file, result->conf + i * result->ndim, (size_t)result->ndim, separator);
  }
  fputc('\n', file);
}

// scikit-bio's format. An axis's "eigenvalue" is its sum of squares, as in classical scaling. There
// are no proportions explained: viewers would show the map's own shares as if they were the data's.
static void write_ordination(FILE *file, const Result *result) {
  int64_t nobj = result->nobj, ndim = result->ndim;
  fprintf(file, "Eigvals\t%d", (int)ndim);
  for (int64_t dim = 0; dim < ndim; dim++) {
    double squares = 0;
    for (int64_t k = dim; k < nobj * ndim; k += ndim) squares += result->conf[k] * result->conf[k];
    fprintf(file, "%c%s", dim ? '\t' : '\n', number_text(squares).text);
  }
  fputs("\n\nProportion explained\t0\n\n", file);
  fprintf(file, "Species\t0\t0\n\nSite\t%d\t%d\n", (int)nobj, (int)ndim);
  for (int64_t i = 0; i < nobj; i++) {
    for (const char *at = result->labels.items[i]; *at; at++)
      fputc(strchr("\t\r\n", *at) ? ' ' : *at, file); // it has no quotes
    fputc('\t', file);
    write_numbers(file, result->conf + i * ndim, (size_t)ndim, "\t");
    fputc('\n', file);
  }
  fputs("\nBiplot\t0\t0\n\nSite constraints\t0\t0\n", file);
}

static bool write_as(const char *path, OutputFormat format, const Result *result, Error *error) {
  Sink sink;
  if (!sink_open(&sink, path, error)) return false;
  if (format == OUTPUT_BINARY) write_binary_result(sink.file, result);
  else if (format == OUTPUT_JSON) write_json(sink.file, result);
  else if (format == OUTPUT_TEXT) write_text_result(sink.file, result);
  else if (format == OUTPUT_ORDINATION) write_ordination(sink.file, result);
  else write_coordinates(sink.file, result, format == OUTPUT_CSV ? "," : "\t");
  return sink_close(&sink);
}

// Settings and warnings may quote a path or an option, which need not be UTF-8. A result must be.
bool write_result(const char *path, OutputFormat format, const Result *result, Error *error) {
  Arena arena = {.error = error};
  Result escaped = *result;
  escaped.settings = escaped.warnings = (Strings){0};
  bool done = strings_extend_escaped(&arena, &escaped.settings, &result->settings) &&
              strings_extend_escaped(&arena, &escaped.warnings, &result->warnings) &&
              write_as(path, format, &escaped, error);
  arena_free(&arena);
  return done;
}

bool write_data(const char *path, OutputFormat format, const Data *data, const Strings *settings,
                Error *error) {
  if (format != OUTPUT_TEXT && format != OUTPUT_BINARY)
    return fail_usage(error,
                      "--convert writes data as text or binary, not %s; name OUTPUT .dat or .bin",
                      choice_name("output-format", (int)format).text);
  Sink sink;
  if (!sink_open(&sink, path, error)) return false;
  if (format == OUTPUT_BINARY) write_binary_data(sink.file, data, settings, error);
  else write_text_data(sink.file, data, settings);
  return sink_close(&sink);
}
