#include "read/formats/native_text.h"

#include <string.h>
#include <strings.h>

#include "read/layout/dialect.h"

#define PUNCTUATION " \t,;\""

bool is_native_text(Reader *reader) {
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

static Line next_line(Script *script) {
  for (;;) {
    Line line = lines_next(&script->reader->lines);
    if (!line.text) {
      fail(script->reader->error,
           "the file stops at line %ld without its last line, 'end'; if it is not "
           "cut short, add that line",
           line.number);
      return line;
    }
    if (line.text[strspn(line.text, " \t,;")] && line.text[strspn(line.text, " \t")] != '#')
      return line;
  }
}

static bool split_words(Script *script, Line line) {
  bool quoted = false;
  for (char *at = line.text; *at && (*at != '#' || quoted || (*at = 0)); at++) {
    quoted ^= *at == '"';
    if (*at == '"' || (*at == script->dialect.separator && !quoted)) *at = ' ';
    else if (*at == '=') *at = ' ';
  }
  return row_split(&script->reader->scratch, &script->row, line, ' ');
}

bool script_next(Script *script) {
  do {
    Line line = next_line(script);
    if (!line.text || !split_words(script, line)) return false;
  } while (!script->row.filled || script->row.cells[0].text[0] == '#');
  return true;
}

bool script_at(const Script *script, const char *word) {
  return strcasecmp(script->row.cells[0].text, word) == 0;
}

bool script_strings(Script *script, const char *name, size_t count, Strings *strings) {
  Reader *reader = script->reader;
  char separator = (char)(script->dialect.separator == ' ' ? 0 : script->dialect.separator);
  for (size_t k = 0; k < count; k++) {
    Line line = next_line(script);
    if (!line.text || !row_split(&reader->scratch, &script->row, line, separator)) return false;
    row_join(&script->row, 0, script->row.filled); // a spreadsheet may have split it at its spaces
    if (!add_label(reader, strings, script->row.cells[0].text))
      return fail_at(reader->error, "%s", name);
  }
  return true;
}

bool script_numbers(Script *script, const char *name, size_t count, double *values) {
  const Row *row = &script->row;
  if (!script_next(script)) return false;
  if ((size_t)row->filled != count)
    return fail(script->reader->error,
                "line %ld has %d values, and this row of '%s' needs %zu; write NA for a "
                "missing one, and check 'nobj'",
                row->line, row->filled, name, count);
  for (int k = 0; k < row->filled; k++)
    if (!row_value(row, k, &script->dialect, &values[k], script->reader->error)) return false;
  return true;
}

bool read_native_text(Reader *reader) {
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
  return !failed(reader->error);
}
