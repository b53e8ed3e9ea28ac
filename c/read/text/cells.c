#include "read/text/cells.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/unicode.h"

// The length of the space, tab or no-break space at `at`, unless that is the separator.
static size_t blank_at(const char *at, char separator) {
  if (*at == ' ' || (*at == '\t' && separator != '\t')) return 1;
  return at[0] == '\xc2' && at[1] == '\xa0' ? 2 : 0;
}

static char *skip_blanks(char *at, char separator) {
  for (size_t length; (length = blank_at(at, separator));) at += length;
  return at;
}

static bool ends_cell(const char *at, char separator) {
  return !*at || *at == separator || (separator == ' ' && *at == '\t');
}

// The quote that closes the cell which opens at `at`, or NULL if the cell is not quoted as a whole.
static char *closing_quote(char *at, char separator) {
  for (at++; *at; at++) {
    if (*at == '"' &&
        (ends_cell(at + 1, separator) || ends_cell(skip_blanks(at + 1, separator), separator)))
      return at;
    if (*at == '"' && *++at != '"') return NULL;
    if (at[0] == '\\' && at[1] == '"' && at[2] == '"' && ends_cell(at + 3, separator) &&
        separator == ' ')
      at++;
    else if (at[0] == '\\' && at[1] == '"' && at[2] != '"' && !ends_cell(at + 2, separator)) at++;
  }
  return NULL;
}

// CSV doubles a quote; R's write.table puts a backslash before it.
static char *unquote(char *open, const char *close) {
  char *to = open;
  for (const char *at = open + 1; at < close; at++) {
    bool doubled = at + 2 < close && at[2] == '"';
    if (*at == '"' || (*at == '\\' && at + 1 < close && at[1] == '"' && !doubled)) at++;
    *to++ = *at;
  }
  return to;
}

static char *trim_end(const char *start, char *end) {
  for (;;) {
    if (end > start && (end[-1] == ' ' || end[-1] == '\t')) end--;
    else if (end - start >= 2 && blank_at(end - 2, 0) == 2) end -= 2;
    else return end;
  }
}

bool row_split(Arena *arena, Row *row, Line line, char separator) {
  size_t size = strlen(line.text) + 1;
  if (!RESERVE(arena, row->storage, size)) return false;
  char *at = memcpy(row->storage, line.text, size), other = (char)(separator == ' ' ? '\t' : 0);
  row->count = row->filled = 0;
  row->line = line.number;
  row->indented = *at == ' ' || *at == '\t';
  row->ends_in_space = size > 1 && at[size - 2] == ' ';
  for (bool more = true; more; at++) {
    char *start = at = skip_blanks(at, separator);
    if (!*at && separator == ' ' && row->count) break;
    char *close = *at == '"' ? closing_quote(at, separator) : NULL;
    if (close) at = close;
    while (*at && *at != separator && *at != other) at++;
    more = *at;
    *(close ? unquote(start, close) : trim_end(start, at)) = 0;
    if (row->count % 64 == 0 && !RESERVE(arena, row->cells, (size_t)row->count + 64)) return false;
    row->cells[row->count++] = (Cell){start, close != NULL};
    if (*start) row->filled = row->count;
  }
  return true;
}

#define DIGITS "0123456789"

int thousands_marks(const char *text, char mark) {
  size_t lead = strspn(text, DIGITS);
  int marks = 0;
  if (lead < 1 || lead > 3 || *text == '0') return 0;
  for (text += lead; *text == mark && strspn(text + 1, DIGITS) == 3; text += 4) marks++;
  return !*text || (*text != mark && strchr(".,", *text)) ? marks : 0;
}

// 1,234 alone may be a slip for 1.234, so it needs the user's word.
static bool parse_grouped(const char *text, const Dialect *dialect, double *value) {
  char mark = dialect->point == '.' ? ',' : '.', plain[64], *to = plain;
  int marks = thousands_marks(text, mark);
  if (!marks || strlen(text) >= sizeof plain ||
      !(dialect->grouped || marks > 1 || strchr(text, dialect->point)))
    return false;
  for (; *text; text++)
    if (*text != mark) *to++ = *text;
  *to = 0;
  return number_parse(plain, dialect->point, value);
}

CellKind cell_value(const char *text, const Dialect *dialect, double *value) {
  static const char *const MISSING[] = {"",    "NA",   "NaN",  "-nan", "#N/A", "N/A",
                                        "#NV", "<NA>", "null", "None", "-",    "--",
                                        "–",   "—",    ".",    "?",    "*"};
  if (number_parse(text, dialect->point, value) || parse_grouped(text, dialect, value))
    return CELL_NUMBER;
  *value = NAN;
  for (size_t k = 0; k < COUNT_OF(MISSING); k++)
    if ((*text | ' ') == (*MISSING[k] | ' ') && strcasecmp(text, MISSING[k]) == 0)
      return CELL_MISSING;
  return dialect->missing && strcmp(text, dialect->missing) == 0 ? CELL_MISSING : CELL_TEXT;
}

bool row_value(const Row *row, int index, const Dialect *dialect, double *value, Error *error) {
  const char *text = row->cells[index].text;
  if (cell_value(text, dialect, value) != CELL_TEXT) return true;
  bool other_mark = number_parse(text, dialect->point == '.' ? ',' : '.', value);
  return fail(error, "line %ld, field %d: '%s' is not a number; %s", row->line,
              field_number(row->aside, index), excerpt(text).text,
              other_mark ? "use one decimal mark throughout, and name it with --decimal"
                         : "correct it, or write NA if it is missing");
}

void row_join(Row *row, int first, int count) {
  count = MIN(count, row->count - first);
  if (count < 2) return;
  Cell *cells = row->cells + first;
  char *end = cells->text + strlen(cells->text);
  for (int k = 1; k < count; k++) {
    size_t length = strlen(cells[k].text);
    *end++ = ' ';
    end = (char *)memmove(end, cells[k].text, length + 1) + length;
  }
  memmove(cells + 1, cells + count, (size_t)(row->count - first - count) * sizeof(Cell));
  row->count -= count - 1;
  row->filled = MAX(first + 1, row->filled - count + 1);
}

bool cell_count(const char *text, double most, size_t *count) {
  double value;
  if (!number_parse(text, '.', &value) || value < 0 || value > most || value != floor(value))
    return false;
  *count = (size_t)value;
  return true;
}

void row_set_aside(Row *row, int field) {
  bool present = field > 0 && field <= row->count && row->count > 1;
  row->aside = field;
  row->aside_text = present ? row->cells[field - 1].text : "";
  if (!present) return;
  memmove(row->cells + field - 1, row->cells + field,
          (size_t)(row->count-- - field) * sizeof(Cell));
  for (row->filled = row->count; row->filled && !*row->cells[row->filled - 1].text;) row->filled--;
}
