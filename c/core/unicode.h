// Text is UTF-8 everywhere inside the program.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Writes up to 4 bytes, and returns where they end.
char *utf8_put(char *out, uint32_t code);
bool utf8_valid(const char *text, size_t length);

// The code point of a UTF-16 unit, or of two when they form a pair; `used` says how many.
uint32_t utf16_code(uint32_t first, uint32_t second, int *used);

// `out` needs 3 × length bytes. Returns where the text ends.
char *from_windows_1252(char *out, const char *text, size_t length);
