#include "read/formats/native_text.h"

#include <string.h>
#include <strings.h>

#include "read/formats/format.h"
#include "read/layout/dialect.h"

#define PUNCTUATION " \t,;\""

static bool is_native_text(Reader *reader) {
  for (int k = 0; k < 100; k++) {
    const char *text = lines_peek(&reader->lines, k).text;
    if (!text) break;
    text += strspn(text, PUNCTUATION);
    if (strncasecmp(text, "smacofss", 8) != 0) continue;
    text += 8 + strspn(text + 8, PUNCTUATION);
    size_t kind = strncasecmp(text, "data", 4) == 0     ? 4
                  : strncasecmp(text, "result", 6) == 0 ? 6
                                                        : 0;
    if (!kind || !strchr(PUNCTUATION, text[kind])) continue;
    lines_skip(&reader->lines, k); // a title or comments
    return true;
  }
  return false;
}

static bool read_native_text(Reader *reader) {
  Line first = lines_peek(&reader->lines, 0);
  const char *separator = strpbrk(first.text, "\t;,");
  Script script = {.reader = reader,
                   .dialect = {.separator = (char)(separator ? *separator : ' ')}};
  if (!find_decimal_mark(reader, &script.dialect, true)) return false;
  size_t version;
  if (!script_next(&script)) return false;
  if (script.row.filled != 3 || !cell_count(script.row.cells[2].text, 1e9, &version))
    return fail(reader->error, "line %ld must be 'smacofss data %d'", first.number, FORMAT_VERSION);
  reader->input->is_result = strcasecmp(script.row.cells[1].text, "result") == 0;
  if (!check_version((double)version, reader->error) ||
      !(reader->input->is_result ? read_text_result : read_text_data)(&script))
    return false;
  for (Line line; (line = lines_next(&reader->lines)).text;)
    if (!strchr("#", line.text[strspn(line.text, PUNCTUATION)]))
      return fail(reader->error, "line %ld follows 'end'; move it before, or remove it",
                  line.number);
  mark_missing(reader, stored_delta(&reader->data->pairs), reader->data->pairs.count);
  return !failed(reader->error);
}

const Format FORMAT_NATIVE_TEXT = {"native text", .claims = is_native_text,
                                   .read = read_native_text};
