#include "base/unicode.h"

#include <stdio.h>
#include <string.h>

char *utf8_put(char *out, uint32_t code) {
  static const unsigned char LEAD[] = {0, 0xc0, 0xe0, 0xf0};
  int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  *out++ = (char)(LEAD[more] | code >> 6 * more);
  while (more--) *out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
  return out;
}

static bool is_surrogate(uint32_t code) { return code >= 0xd800 && code < 0xe000; }

// The bytes of the character at `at`, or 0 if they are none.
static int character_bytes(const unsigned char *at, const unsigned char *end) {
  static const uint32_t LEAST[] = {0x110000, 0x80, 0x800, 0x10000};
  uint32_t code = *at++;
  if (code < 0x80) return 1;
  int more = (code >= 0xc0) + (code >= 0xe0) + (code >= 0xf0);
  if (code >= 0xf8 || end - at < more) return 0;
  code &= 0x3fU >> more;
  for (int k = 0; k < more; k++, at++) {
    if ((*at & 0xc0) != 0x80) return 0;
    code = code << 6 | (*at & 0x3f);
  }
  return code < LEAST[more] || code > 0x10ffff || is_surrogate(code) ? 0 : 1 + more;
}

bool utf8_valid(const char *text, size_t length) {
  const unsigned char *at = (const unsigned char *)text, *end = at + length;
  for (int bytes; at < end; at += bytes) {
    uint64_t word = 0x80;
    if (end - at >= 8) memcpy(&word, at, 8);
    bytes = word & 0x8080808080808080U ? character_bytes(at, end) : 8;
    if (!bytes) return false;
  }
  return true;
}

char *utf8_escape(char *out, const char *text) {
  const unsigned char *at = (const unsigned char *)text, *end = at + strlen(text);
  for (int bytes; at < end; at += bytes ? bytes : 1) {
    bytes = character_bytes(at, end);
    memcpy(out, at, (size_t)bytes);
    out += bytes ? bytes : snprintf(out, 5, "\\x%02x", *at);
  }
  *out = 0;
  return out;
}

void utf8_format(char *out, size_t size, const char *format, va_list arguments) {
  if ((size_t)vsnprintf(out, size, format, arguments) < size || size < sizeof "...") return;
  size_t kept = size - sizeof "...";
  while (kept && (out[kept] & 0xc0) == 0x80) kept--;
  memcpy(out + kept, "...", sizeof "...");
}

static void format_excerpt(Excerpt *to, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  utf8_format(to->text, sizeof to->text, format, arguments);
  va_end(arguments);
}

Excerpt excerpt(const char *text) {
  Excerpt start;
  format_excerpt(&start, "%s", text);
  return start;
}

uint32_t utf16_code(uint32_t first, uint32_t second, int *used) {
  bool pair = first >> 10 == 0x36 && second >> 10 == 0x37;
  *used = 1 + pair;
  if (pair) return 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
  return is_surrogate(first) ? 0xfffd : first;
}

char *from_windows_1252(char *out, const char *text, size_t length) {
  // Bytes 0x80 to 0x9f; the others are their own code points.
  static const uint16_t SPECIAL[] = {
      0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
      0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
  for (size_t k = 0; k < length; k++) {
    uint32_t byte = (unsigned char)text[k];
    out = utf8_put(out, byte >= 0x80 && byte < 0xa0 ? SPECIAL[byte - 0x80] : byte);
  }
  return out;
}
