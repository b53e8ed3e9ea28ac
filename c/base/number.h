// Doubles to text and back: exact, quick, and the same in every locale.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// Reads the decimal number at `text`, correctly rounded, with `point` as its decimal mark.
// Returns where it ends, or NULL when there is none.
const char *number_scan(const char *text, char point, double *value);

// True when all of `text` is a number or a spelling of infinity.
bool number_parse(const char *text, char point, double *value);

typedef struct {
  char text[32];
} NumberText;

// The fewest digits, of 15 to 17, that read back as `value`; NaN is "NA".
NumberText number_text(double value);

// Doubles that are not negative are in the order of their bits.
static inline uint64_t key_of(double value) {
  uint64_t key;
  value += 0.0; // -0 becomes 0
  memcpy(&key, &value, sizeof key);
  return key;
}

static inline double value_of(uint64_t key) {
  double value;
  memcpy(&value, &key, sizeof value);
  return value;
}
