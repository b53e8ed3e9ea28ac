// Lists of strings (labels, settings), look-up by text, and warnings.
#pragma once
#include "base/memory.h"
#include "base/unicode.h"

typedef struct {
  char **items;
  int count;
  char *room; // what is left of the block that a long list's texts share
  size_t left;
} Strings;

bool strings_add(Arena *arena, Strings *strings, const char *text, size_t length);
bool strings_addf(Arena *arena, Strings *strings, const char *format, ...) PRINTF_LIKE(3);
bool strings_extend(Arena *arena, Strings *strings, const Strings *more);

// The same, through utf8_escape.
bool strings_extend_escaped(Arena *arena, Strings *strings, const Strings *more);
bool strings_add_escaped(Arena *arena, Strings *strings, const char *text);

// Appends the numbers that follow its length, up to `count`: the labels of unlabelled objects.
bool strings_number(Arena *arena, Strings *strings, int count);

// Each warning has a code in snake_case. Programs rely on it, so it stays when the text changes.
typedef struct {
  Strings texts, codes;
} Warnings;

bool warnings_add(Arena *arena, Warnings *warnings, const char *code, const char *format, ...)
    PRINTF_LIKE(4);

// Whether a spreadsheet would run the text, once any apostrophes before it are gone.
bool is_formula(const char *text);

// A hash table over a list. Start with {.strings = list}.
typedef struct {
  const Strings *strings;
  int *slots; // position + 1; 0 is empty
  size_t capacity;
  int indexed;
  const char *repeated; // the first string found twice, or NULL
} StringIndex;

// Takes in the strings added to the list since the last call.
bool index_update(Arena *arena, StringIndex *index);

// The first position of `text`, or -1.
int index_find(const StringIndex *index, const char *text);
