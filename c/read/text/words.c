#include "read/text/words.h"

#include <string.h>
#include <strings.h>

#define BLANKS " \t\n\f\v"

static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\f'); }

static bool is_mark(const Words *words, char c) { return words->marks && strchr(words->marks, c); }

static bool next_line(Words *words) {
  Line line = lines_next(words->lines);
  words->rest = line.text;
  words->starts_line = true;
  if (line.text) words->line = line.number;
  return RESERVE(words->lines->source->arena, words->text, line.text ? strlen(line.text) + 1 : 1) &&
         line.text;
}

static bool find_word(Words *words) {
  long depth = 0, opened = 0;
  for (;; words->rest++) {
    if ((!words->rest || !*words->rest) && !next_line(words)) break;
    char c = *words->rest;
    if (c == '[' && words->comments) opened = depth++ ? opened : words->line;
    else if (depth) depth -= c == ']';
    else if (!is_blank(c)) return true;
  }
  return depth && fail(words->lines->source->arena->error,
                       "line %ld opens a comment that is not closed; close it with ]", opened);
}

bool words_next(Words *words) {
  words->starts_line = words->quoted = false;
  if (words->ended || !find_word(words)) {
    words->ended = true;
    words->text = "";
    return false;
  }
  const char *at = words->rest;
  char *to = words->text;
  if (words->quotes && (*at == '\'' || *at == '"')) {
    char quote = *at++;
    for (; *at && (*at != quote || *++at == quote); at++) *to++ = *at;
    words->quoted = true;
  } else if (is_mark(words, *at)) *to++ = *at++;
  else
    while (*at && !is_blank(*at) && !is_mark(words, *at) && !(*at == '[' && words->comments))
      *to++ = *at++;
  *to = 0;
  words->rest = at;
  return true;
}

bool word_is(const Words *words, const char *keyword) {
  return !words->quoted && strcasecmp(words->text, keyword) == 0;
}

int words_left(const Words *words) {
  int count = 0;
  for (const char *at = words->rest; at; at += strcspn(at, BLANKS), count++) {
    at += strspn(at, BLANKS);
    if (!*at || (*at == '[' && words->comments)) break;
  }
  return count;
}

void words_skip_line(Words *words) { words->rest = NULL; }

bool line_starts(Lines *lines, int offset, const char *start) {
  const char *text = lines_peek(lines, offset).text;
  if (!text) return false;
  text += strspn(text, BLANKS);
  size_t length = strlen(start);
  return strncasecmp(text, start, length) == 0 && strchr(BLANKS ":[", text[length]);
}
