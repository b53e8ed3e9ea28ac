// Decodes bytes into lines of UTF-8, whatever the encoding and the line ends. Blank lines are
// dropped, and a quoted cell may span lines.
#pragma once
#include "read/text/source.h"

enum { MAX_LINE_BYTES = 1 << 28 };

typedef struct {
  char *text;
  long number;
} Line;

typedef struct {
  Source *source;
  int utf16;   // 0, or 1 + the position of the high byte
  long number; // of the last line decoded
  bool legacy; // a line was not UTF-8
  char *text, *spare;
  Line *ahead; // decoded by lines_peek; those from `taken` on are still to come
  int ahead_count, taken;
} Lines;

void lines_init(Lines *lines, Source *source);

// The line that is `offset` lines ahead. Its text is NULL past the end, or after a failure.
Line lines_peek(Lines *lines, int offset);

// Its text lasts until the next call.
Line lines_next(Lines *lines);
void lines_skip(Lines *lines, int count);
