// Text is UTF-8 everywhere inside the program.
#pragma once
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Writes up to 4 bytes, and returns where they end.
char *utf8_put(char *out, uint32_t code);
bool utf8_valid(const char *text, size_t length);

// Copies text, with \xNN for each byte that is not UTF-8, as a path may hold. `out` needs
// 4 × length + 1 bytes. Returns where the text ends.
char *utf8_escape(char *out, const char *text);

// As vsnprintf, but text that does not fit is cut between characters, and ends in "...".
void utf8_format(char *out, size_t size, const char *format, va_list arguments);

typedef struct {
  char text[204];
} Excerpt;

// As much of a user's text as a message shows. Use this, not %.80s, which may cut a character.
Excerpt excerpt(const char *text);

// The code point of a UTF-16 unit, or of two when they form a pair; `used` says how many.
uint32_t utf16_code(uint32_t first, uint32_t second, int *used);

// `out` needs 3 × length bytes. Returns where the text ends.
char *from_windows_1252(char *out, const char *text, size_t length);
