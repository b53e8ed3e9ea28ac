#include "read/formats/script.h"

#include <string.h>
#include <strings.h>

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
