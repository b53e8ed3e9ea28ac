#include "read/formats/raw_floats.h"

#include <math.h>
#include <string.h>

#include "base/unicode.h"

enum { SAMPLE_BYTES = 512 };

// Other bytes, read as numbers, soon give one that is absurdly large or small.
static bool are_ordinary(const char *bytes, size_t count, size_t size) {
  size_t nonzero = 0;
  for (size_t at = 0; at < count; at += size) {
    union {
      double wide;
      float narrow;
    } number;
    memcpy(&number, bytes + at, size);
    double value = fabs(size == sizeof(double) ? number.wide : number.narrow);
    if (value > 1e12 || (value > 0 && value < 1e-9)) return false;
    nonzero += value > 0;
  }
  return nonzero > 0;
}

int raw_float_bits(Source *source) {
  size_t buffered = source_peek(source, SAMPLE_BYTES), count = MIN(buffered, SAMPLE_BYTES);
  if (!count) return 0;
  const char *bytes = source->buffer + source->at;
  if (!memchr(bytes, 0, count) && utf8_valid(bytes, count)) return 0;
  for (size_t size = sizeof(double); size >= sizeof(float); size /= 2)
    if (count % size == 0 && are_ordinary(bytes, count, size)) return 8 * (int)size;
  return 0;
}
