#include "read/text/lines.h"

#include <string.h>

#include "base/unicode.h"

enum { MAX_QUOTED_LINES = 50 };

void lines_init(Lines *lines, Source *source) {
  *lines = (Lines){.source = source};
  if (source_starts_with(source, "\xef\xbb\xbf", 3)) source->at += 3;
  else if (source_starts_with(source, "\xff\xfe", 2)) lines->utf16 = 2, source->at += 2;
  else if (source_starts_with(source, "\xfe\xff", 2)) lines->utf16 = 1, source->at += 2;
  else if (source_peek(source, 4) >= 4) {
    const char *bytes = source->buffer + source->at;
    if (!bytes[0] != !bytes[1] && !bytes[2] != !bytes[3]) lines->utf16 = bytes[0] ? 2 : 1;
  }
}

static bool check_line(const Lines *lines, size_t length, bool has_nul) {
  Error *error = lines->source->arena->error;
  if (has_nul)
    return fail(error,
                "line %ld holds a NUL byte, so this is damaged or no text file; export the "
                "data as CSV or TSV",
                lines->number);
  return length <= MAX_LINE_BYTES || fail(error, "line %ld is longer than the limit of %d bytes",
                                          lines->number, MAX_LINE_BYTES);
}

// The UTF-16 unit `offset` units ahead, or a line feed past the end.
static uint32_t unit_at(Lines *lines, size_t offset) {
  Source *source = lines->source;
  if (source_peek(source, 2 * offset + 2) < 2 * offset + 2) return '\n';
  const unsigned char *bytes = (unsigned char *)source->buffer + source->at + 2 * offset;
  return (uint32_t)bytes[lines->utf16 - 1] << 8 | bytes[2 - lines->utf16];
}

static bool append_utf16(Lines *lines, size_t *length) {
  Source *source = lines->source;
  for (;;) {
    int used;
    uint32_t second = unit_at(lines, 1), code = utf16_code(unit_at(lines, 0), second, &used);
    if (code == '\r' && second == '\n') used = 2;
    source->at = MIN(source->at + 2 * (size_t)used, source->end);
    if (!check_line(lines, *length, code == 0) || !RESERVE(source->arena, lines->text, *length + 6))
      return false;
    if (code == '\r' || code == '\n') return true;
    *length = (size_t)(utf8_put(lines->text + *length, code) - lines->text);
  }
}

static bool append_bytes(Lines *lines, size_t *length) {
  Source *source = lines->source;
  size_t count = 0;
  for (;;) {
    size_t buffered = source_peek(source, 2 * count + 2);
    count += strcspn(source->buffer + source->at + count, "\r\n");
    if (!check_line(lines, count, count < buffered && !source->buffer[source->at + count]))
      return false;
    if (count + 1 < buffered || source->ended) break;
  }
  const char *text = source->buffer + source->at;
  source->at =
      MIN(source->at + count + 1 + (text[count] == '\r' && text[count + 1] == '\n'), source->end);
  bool valid = utf8_valid(text, count);
  lines->legacy |= !valid;
  if (!RESERVE(source->arena, lines->text, *length + (valid ? count : 3 * count) + 2)) return false;
  char *to = lines->text + *length;
  *length += valid ? count : (size_t)(from_windows_1252(to, text, count) - to);
  if (valid) memcpy(to, text, count);
  return true;
}

// A quote opens only where a cell may start.
static bool ends_inside_quotes(const char *text) {
  bool inside = false;
  for (const char *at = text; *text != '#' && (at = strchr(at, '"')); at++) {
    if (inside && at[1] == '"') at++;
    else if (inside) inside = false;
    else inside = at == text || strchr(",;\t|", at[-1]) || (at[-1] == ' ' && strchr(at + 1, '"'));
  }
  return inside;
}

static Line decode(Lines *lines) {
  Error *error = lines->source->arena->error;
  size_t length = 0;
  long first = lines->number + 1;
  while (source_peek(lines->source, 1) && lines->number < first + MAX_QUOTED_LINES) {
    lines->number++;
    if (failed(error) || !(lines->utf16 ? append_utf16 : append_bytes)(lines, &length)) break;
    lines->text[length] = 0;
    if (strspn(lines->text, " \t\f\x1a") == length) length = 0, first = lines->number + 1;
    else if (ends_inside_quotes(lines->text)) lines->text[length++] = '\n';
    else return (Line){lines->text, first};
  }
  if (length) fail(error, "line %ld opens a quote that is not closed; close it", first);
  return (Line){NULL, lines->number};
}

Line lines_peek(Lines *lines, int offset) {
  Arena *arena = lines->source->arena;
  while (lines->ahead_count <= lines->taken + offset) {
    Line line = decode(lines);
    if (!line.text) return line;
    size_t size = strlen(line.text) + 1;
    char *copy = NEW(arena, char, size);
    if (!copy || !RESERVE(arena, lines->ahead, (size_t)lines->ahead_count + 1)) return (Line){0};
    lines->ahead[lines->ahead_count++] = (Line){memcpy(copy, line.text, size), line.number};
  }
  return lines->ahead[lines->taken + offset];
}

Line lines_next(Lines *lines) {
  arena_release(lines->source->arena, lines->spare);
  lines->spare = NULL;
  if (lines->taken == lines->ahead_count) return decode(lines);
  Line line = lines->ahead[lines->taken++];
  if (lines->taken == lines->ahead_count) lines->taken = lines->ahead_count = 0;
  lines->spare = line.text;
  return line;
}

void lines_skip(Lines *lines, int count) {
  while (count-- > 0) lines_next(lines);
}
