#include "write/cells.h"

#include <string.h>

#include "base/number.h"

void write_plain(FILE *file, const char *text) {
  while (*text) putc_unlocked(*text++, file);
}

void write_cell(FILE *file, const char *prefix, const char *text) {
  size_t length = strlen(text);
  bool quoted = !length || strchr("# \xc2", *text) || strchr(" \xa0", text[length - 1]) ||
                strpbrk(text, "\",;|\t\r\n\f\x1a");
  if (quoted) putc_unlocked('"', file);
  write_plain(file, prefix);
  for (; *text; text++) {
    if (*text == '"') putc_unlocked('"', file);
    putc_unlocked(*text, file);
  }
  if (quoted) putc_unlocked('"', file);
}

void write_numbers(FILE *file, const double *values, size_t count, const char *separator) {
  for (size_t k = 0; k < count; k++) {
    if (k) write_plain(file, separator);
    write_plain(file, number_text(values[k]).text);
  }
}

void write_scalar(FILE *file, const Result *result, const Field *field) {
  const void *value = field_in(result, field);
  if (field->type == FIELD_INTEGER) fprintf(file, "%lld", (long long)*(const int64_t *)value);
  else if (field->type == FIELD_REAL) write_numbers(file, value, 1, "");
  else write_plain(file, *(const bool *)value ? "true" : "false");
}

void write_element(FILE *file, const Result *result, const Field *field, size_t position) {
  const void *array = field_array(result, field);
  double value = field->type == FIELD_INDICES ? ((const int32_t *)array)[position]
                                              : ((const double *)array)[position];
  write_numbers(file, &value, 1, "");
}

void write_lines(FILE *file, const Strings *lines) {
  for (int k = 0; k < lines->count; k++) {
    write_cell(file, "", lines->items[k]);
    putc_unlocked('\n', file);
  }
}
