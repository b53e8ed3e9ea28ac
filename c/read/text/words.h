// Text as a stream of words, for formats in which a line may end anywhere.
#pragma once
#include "read/text/lines.h"

// Start with {.lines}, and the format's syntax. Nothing else may then take or peek at the lines.
typedef struct {
  Lines *lines;
  const char *marks; // characters that are words by themselves, or NULL
  bool comments;     // [in brackets, which [may nest]]
  bool quotes;       // 'two words', in which '' is one quote
  char *text;        // the current word; empty at the end
  bool quoted, starts_line, ended;
  long line;
  const char *rest; // of the line
} Words;

// False at the end of the file, or after a failure.
bool words_next(Words *words);

// Whether the current word is this keyword, in any case.
bool word_is(const Words *words, const char *keyword);

// How many more words the line has, before any comment.
int words_left(const Words *words);
void words_skip_line(Words *words);

// Whether the line `offset` lines ahead starts with these whole words, in any case.
bool line_starts(Lines *lines, int offset, const char *start);
