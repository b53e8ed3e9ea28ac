#include "read/formats/json_parser.h"

#include <stdlib.h>
#include <string.h>

#include "base/unicode.h"

#define SPACE " \t\n"

bool parser_open(Parser *parser, Reader *reader) {
  char *text = NULL;
  size_t length = 0;
  for (Line line; (line = lines_next(&reader->lines)).text;) {
    size_t more = strlen(line.text);
    if (!RESERVE(&reader->scratch, text, length + more + 2)) return false;
    memcpy(text + length, line.text, more);
    memcpy(text + length + more, "\n", 2);
    length += more + 1;
  }
  *parser = (Parser){reader, text, NEW(&reader->scratch, char, length + 1)};
  return text && parser->token;
}

bool take(Parser *parser, char mark) {
  parser->at += strspn(parser->at, SPACE);
  return *parser->at == mark && parser->at++;
}

static uint32_t hex_unit(const char *at) {
  char digits[5] = {0};
  if (at[0] != '\\' || at[1] != 'u' || strspn(at + 2, "0123456789abcdefABCDEF") < 4) return 0;
  return (uint32_t)strtoul(memcpy(digits, at + 2, 4), NULL, 16);
}

bool take_string(Parser *parser) {
  static const char ESCAPED[] = "\"\\/bfnrt", MEANT[] = "\"\\/\b\f\n\r\t";
  char *to = parser->token;
  if (!take(parser, '"')) return false;
  for (char **at = &parser->at; **at != '"';) {
    const char *escape = **at == '\\' && (*at)[1] ? strchr(ESCAPED, (*at)[1]) : NULL;
    int used;
    if (escape) *to++ = MEANT[escape - ESCAPED], *at += 2;
    else if (hex_unit(*at)) {
      to = utf8_put(to, utf16_code(hex_unit(*at), hex_unit(*at + 6), &used));
      *at += 6 * (ptrdiff_t)used;
    } else if (!**at || **at == '\\') return false;
    else *to++ = *(*at)++;
  }
  *to = 0;
  return take(parser, '"');
}

bool take_scalar(Parser *parser) {
  parser->at += strspn(parser->at, SPACE);
  if (*parser->at == '"') return take_string(parser);
  size_t length = strcspn(parser->at, SPACE ",[]{}\":");
  memcpy(parser->token, parser->at, length);
  parser->token[length] = 0;
  parser->at += length;
  return length > 0;
}

bool more_items(Parser *parser, size_t done, char close) {
  return !take(parser, close) && (!done || take(parser, ',') || (parser->at += strlen(parser->at)));
}
