#include "write/write.h"

#include <string.h>
#include <strings.h>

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
  escaped.settings = escaped.warnings.texts = (Strings){0};
  bool done = strings_extend_escaped(&arena, &escaped.settings, &result->settings) &&
              strings_extend_escaped(&arena, &escaped.warnings.texts, &result->warnings.texts) &&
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
