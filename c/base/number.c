#include "base/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

__extension__ typedef unsigned __int128 Wide;

enum { MAX_POWER = 27, MAX_DIGITS = 19, LONGEST_NUMBER = 1100 };
#define SEVENTEEN_DIGITS 10000000000000001U // from here up, digits always read back

#define POWERS_FROM(x) (x), 5 * (x), 25 * (x), 125 * (x), 625 * (x), 3125 * (x), 15625 * (x)
static const uint64_t POWER_OF_FIVE[MAX_POWER + 1] = {POWERS_FROM(1ULL), POWERS_FROM(78125ULL),
                                                      POWERS_FROM(6103515625ULL),
                                                      POWERS_FROM(476837158203125ULL)};

static double power_of_two(int exponent) {
  uint64_t bits = (uint64_t)(1023 + exponent) << 52;
  double power;
  memcpy(&power, &bits, sizeof power);
  return power;
}

// digits × 10^power, for |power| <= MAX_POWER, with one rounding.
static double scale_exactly(uint64_t digits, int power) {
  uint64_t five = POWER_OF_FIVE[abs(power)];
  if (digits == 0) return 0;
  if (power >= 0) return (double)((Wide)digits * five) * power_of_two(power);
  if ((digits | five) >> 53 == 0) return (double)digits / (double)five * power_of_two(power);
  // A quotient of 62 or 63 bits, with its last bit set when inexact, rounds as the true one does.
  int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(five);
  Wide numerator = (Wide)digits << shift;
  uint64_t quotient = (uint64_t)(numerator / five);
  quotient |= (uint64_t)numerator != quotient * five;
  return (double)(int64_t)quotient * power_of_two(power - shift);
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static const char *scan_digits(const char *at, uint64_t *digits) {
  uint64_t value = *digits;
  for (; is_digit(*at); at++) value = 10 * value + (uint64_t)(*at - '0');
  *digits = value;
  return at;
}

static const char *scan_exponent(const char *at, long *power) {
  if (*at != 'e' && *at != 'E') return at;
  const char *end = at + 1 + (at[1] == '-' || at[1] == '+');
  if (!is_digit(*end)) return at;
  long exponent = 0;
  for (; is_digit(*end); end++)
    if (exponent < 100000) exponent = 10 * exponent + (*end - '0');
  *power += at[1] == '-' ? -exponent : exponent;
  return end;
}

static const char *scan_with_libc(const char *text, const char *end, char point, double *value) {
  char copy[LONGEST_NUMBER + 1];
  size_t length = (size_t)(end - text);
  if (length > LONGEST_NUMBER) return NULL;
  for (size_t k = 0; k < length; k++) copy[k] = (char)(text[k] == point ? '.' : text[k]);
  copy[length] = 0;
  *value = strtod(copy, NULL);
  return end;
}

const char *number_scan(const char *text, char point, double *value) {
  const char *start = text + (*text == '-' || *text == '+');
  uint64_t digits = 0;
  const char *at = scan_digits(start, &digits);
  long count = at - start, power = 0;
  if (*at == point) {
    const char *fraction = at + 1;
    at = scan_digits(fraction, &digits);
    power = fraction - at;
    count -= power;
  }
  if (count == 0) return NULL;
  at = scan_exponent(at, &power);
  for (; count > MAX_DIGITS && (*start == '0' || *start == point); start++) count -= *start == '0';
  if (count > MAX_DIGITS || labs(power) > MAX_POWER) return scan_with_libc(text, at, point, value);
  double size = scale_exactly(digits, (int)power);
  *value = *text == '-' ? -size : size;
  return at;
}

bool number_parse(const char *text, char point, double *value) {
  const char *end = number_scan(text, point, value);
  if (end) return *end == 0;
  const char *word = text + (*text == '-' || *text == '+');
  *value = *text == '-' ? -INFINITY : INFINITY;
  return strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0;
}

// size × 10^places to the nearest integer, for 1e-10 <= size < 1e14.
static uint64_t round_to_places(double size, int places) {
  uint64_t bits;
  memcpy(&bits, &size, sizeof bits);
  int exponent = (int)(bits >> 52) - 1022;
  uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | 1ULL << 52;
  Wide product = (Wide)mantissa * POWER_OF_FIVE[places];
  int shift = 53 - exponent - places;
  return (uint64_t)(shift > 0 ? ((product >> (shift - 1)) + 1) >> 1 : product << -shift);
}

// Returns where the text ends.
static char *write_fixed(char *out, uint64_t digits, int places) {
  char text[MAX_POWER + 2] = "", *end = text + sizeof text, *first = end;
  for (; places > 0 && digits % 10 == 0; places--) digits /= 10;
  for (; digits || end - first <= places; digits /= 100) {
    unsigned two = (unsigned)(digits % 100);
    *--first = (char)('0' + two % 10), *--first = (char)('0' + two / 10);
  }
  first += *first == '0' && end - first > places + 1;
  while (first < end - places) *out++ = *first++;
  if (places) *out++ = '.';
  memcpy(out, first, (size_t)places);
  return out + places;
}

// As printf's %g has it, for a negative power.
static void write_scientific(char *out, uint64_t digits, int places) {
  int decimals = 0;
  for (uint64_t ten = 10; ten <= digits; ten *= 10) decimals++;
  int power = places - decimals;
  out = write_fixed(out, digits, decimals);
  memcpy(out, (char[]){'e', '-', (char)('0' + power / 10), (char)('0' + power % 10)}, 4);
}

NumberText number_text(double value) {
  NumberText out = {"NA"};
  double size = fabs(value);
  if (isnan(value)) return out;
  if (size == 0) return (NumberText){"0"};
  if (size >= 1e-10 && size < 1e14) {
    uint64_t digits = (uint64_t)size;
    int places = 0;
    if ((double)digits != size) {
      // log10 may be one too high just under a power of ten; the loop then runs once more.
      places = 14 - (int)floor(log10(size));
      digits = round_to_places(size, places);
      while (digits < SEVENTEEN_DIGITS && scale_exactly(digits, -places) != size)
        digits = round_to_places(size, ++places);
    }
    out = (NumberText){"-"};
    if (size < 1e-5) write_scientific(out.text + (value < 0), digits, places);
    else write_fixed(out.text + (value < 0), digits, places);
    return out;
  }
  for (int digits = 15; digits <= 17; digits++) {
    snprintf(out.text, sizeof out.text, "%.*g", digits, value);
    if (strtod(out.text, NULL) == value) break;
  }
  return out;
}
