// Results as JSON.
#include "write/json.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/version.h"
#include "write/cells.h"
#include "write/writer.h"

void write_json_string(FILE *file, const char *text, size_t length) {
  putc_unlocked('"', file);
  for (const char *end = text + length; text < end; text++) {
    if ((unsigned char)*text < ' ' || *text == '"') fprintf(file, "\\u%04x", *text);
    else if (*text == '\\') write_plain(file, "\\\\");
    else putc_unlocked(*text, file);
  }
  putc_unlocked('"', file);
}

static void write_setting(FILE *file, const char *line) {
  size_t length = strcspn(line, " ");
  const char *value = line + length + (line[length] != 0);
  double number;
  write_json_string(file, line, length);
  write_plain(file, ": ");
  if (number_parse(value, '.', &number) && isfinite(number)) write_numbers(file, &number, 1, "");
  else if (strcmp(value, "true") == 0 || strcmp(value, "false") == 0) write_plain(file, value);
  else write_json_string(file, value, strlen(value));
}

void write_json_lines(FILE *file, const Strings *lines, bool named) {
  putc_unlocked(named ? '{' : '[', file);
  for (int k = 0; k < lines->count; k++) {
    if (k) write_plain(file, ", ");
    if (named) write_setting(file, lines->items[k]);
    else write_json_string(file, lines->items[k], strlen(lines->items[k]));
  }
  putc_unlocked(named ? '}' : ']', file);
}

static void write_list(FILE *file, const Result *result, const Field *field, size_t count,
                       int depth, size_t *position) {
  size_t columns = result_extent(result, field->columns);
  putc_unlocked('[', file);
  for (size_t k = 0; k < count; k++) {
    if (k) write_plain(file, ", ");
    if (depth) write_list(file, result, field, columns, depth - 1, position);
    else write_element(file, result, field, (*position)++);
  }
  putc_unlocked(']', file);
}

void write_json(FILE *file, const Result *result) {
  fprintf(file, "{\n  \"format\": \"smacofss result\",\n  \"version\": %d", FORMAT_VERSION);
  for (const Field *field = RESULT_FIELDS; field < RESULT_FIELDS + RESULT_FIELD_COUNT; field++) {
    const void *value = field_in(result, field);
    if (!field_present(result, field)) continue;
    fprintf(file, ",\n  \"%s\": ", field->name);
    if (field->type == FIELD_LINES) write_json_lines(file, value, value == &result->settings);
    else if (field->type == FIELD_WORD)
      write_json_string(file, *(const char *const *)value, strlen(*(const char *const *)value));
    else if (field->rows)
      write_list(file, result, field, result_extent(result, field->rows), field_depth(field),
                 &(size_t){0});
    else write_scalar(file, result, field);
  }
  write_plain(file, "\n}\n");
}
