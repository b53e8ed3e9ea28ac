#include "base/strings.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"

enum { LONG_LIST = 256, SHARED_BLOCK = 1 << 14 };

// Zeroed room in a common block: malloc's overhead is several times the size of a short label.
static char *room_for(Arena *arena, Strings *strings, size_t size) {
  if (strings->count < LONG_LIST || size > SHARED_BLOCK / 8 || failed(arena->error))
    return NEW(arena, char, size);
  if (size > strings->left) {
    char *block = NEW(arena, char, SHARED_BLOCK);
    if (!block) return NULL;
    strings->room = block, strings->left = SHARED_BLOCK;
  }
  strings->room += size, strings->left -= size;
  return strings->room - size;
}

bool strings_add(Arena *arena, Strings *strings, const char *text, size_t length) {
  char *copy = room_for(arena, strings, length + 1);
  if (!copy || !RESERVE(arena, strings->items, (size_t)strings->count + 1)) return false;
  strings->items[strings->count++] = memcpy(copy, text, length);
  return true;
}

static bool add_formatted(Arena *arena, Strings *strings, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  char *text = room_for(arena, strings, size);
  if (text) vsnprintf(text, size, format, again);
  va_end(again);
  if (!text || !RESERVE(arena, strings->items, (size_t)strings->count + 1)) return false;
  strings->items[strings->count++] = text;
  return true;
}

bool strings_addf(Arena *arena, Strings *strings, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  bool added = add_formatted(arena, strings, format, arguments);
  va_end(arguments);
  return added;
}

bool warnings_add(Arena *arena, Warnings *warnings, const char *code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  bool added = strings_add(arena, &warnings->codes, code, strlen(code)) &&
               add_formatted(arena, &warnings->texts, format, arguments);
  va_end(arguments);
  return added;
}

bool strings_extend(Arena *arena, Strings *strings, const Strings *more) {
  for (int k = 0; k < more->count; k++)
    if (!strings_add(arena, strings, more->items[k], strlen(more->items[k]))) return false;
  return true;
}

bool strings_add_escaped(Arena *arena, Strings *strings, const char *text) {
  const char *end = text;
  while (*end && (unsigned char)*end < 0x80) end++;
  if (!*end) return strings_add(arena, strings, text, (size_t)(end - text));
  char *escaped = NEW(arena, char, 4 * strlen(text) + 1);
  if (escaped) strings_add(arena, strings, escaped, (size_t)(utf8_escape(escaped, text) - escaped));
  arena_release(arena, escaped);
  return !failed(arena->error);
}

bool strings_extend_escaped(Arena *arena, Strings *strings, const Strings *more) {
  for (int k = 0; k < more->count; k++)
    if (!strings_add_escaped(arena, strings, more->items[k])) return false;
  return true;
}

bool strings_number(Arena *arena, Strings *strings, int count) {
  if (strings->count < count && !RESERVE(arena, strings->items, (size_t)count)) return false;
  while (strings->count < count) {
    NumberText number = number_text(strings->count + 1);
    if (!strings_add(arena, strings, number.text, strlen(number.text))) return false;
  }
  return true;
}

static int *slot_of(const StringIndex *index, const char *text) {
  uint64_t hash = 0xcbf29ce484222325U; // FNV-1a
  for (const char *at = text; *at; at++) hash = (hash ^ (unsigned char)*at) * 0x100000001b3U;
  size_t slot = (hash ^ hash >> 32) & (index->capacity - 1);
  while (index->slots[slot] && strcmp(index->strings->items[index->slots[slot] - 1], text) != 0)
    slot = (slot + 1) & (index->capacity - 1);
  return &index->slots[slot];
}

bool index_update(Arena *arena, StringIndex *index) {
  size_t count = (size_t)index->strings->count;
  if (index->capacity <= 2 * count) {
    arena_release(arena, index->slots);
    for (index->capacity = 16; index->capacity <= 4 * count;) index->capacity *= 2;
    index->slots = NEW(arena, int, index->capacity);
    index->indexed = 0;
  }
  if (!index->slots) return false;
  for (; index->indexed < index->strings->count; index->indexed++) {
    const char *text = index->strings->items[index->indexed];
    int *slot = slot_of(index, text);
    if (!*slot) *slot = index->indexed + 1;
    else if (!index->repeated) index->repeated = text;
  }
  return true;
}

int index_find(const StringIndex *index, const char *text) {
  return index->slots ? *slot_of(index, text) - 1 : -1;
}

bool is_formula(const char *text) {
  double value;
  text += strspn(text, "'");
  return *text && strchr("=+-@\t\r", *text) &&
         !(number_parse(text, '.', &value) && isfinite(value));
}
