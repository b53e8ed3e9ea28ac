// What the readers of native text data and results share: lines of words, and sections.
#pragma once
#include "read/collect/reader.h"

typedef struct {
  Reader *reader;
  Dialect dialect; // a spreadsheet may have added separators, or decimal commas
  Row row;         // the current line
} Script;

// Moves to the next line that is no comment. Fails at the end of the file, which 'end' must
// precede.
bool script_next(Script *script);
bool script_at(const Script *script, const char *word);

// Reads `count` lines of one cell each.
bool script_strings(Script *script, const char *name, size_t count, Strings *strings);

// Reads the next line, which must have `count` numbers.
bool script_numbers(Script *script, const char *name, size_t count, double *values);
