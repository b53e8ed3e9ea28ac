#include "read/collect/reals.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/memory.h"

static double from_half(uint64_t bits) {
  int exponent = (int)(bits >> 10 & 31);
  double fraction = (double)(bits & 1023);
  double size = exponent == 31 ? (fraction > 0 ? NAN : INFINITY)
                               : ldexp(fraction + (exponent ? 1024 : 0), MAX(exponent, 1) - 25);
  return bits >> 15 ? -size : size;
}

static double decode(RealType type, const unsigned char *bytes) {
  union {
    unsigned char bytes[16];
    uint64_t bits;
    float single;
    double plain;
    long double extended;
  } value = {{0}};
  size_t size = type.size;
  for (size_t k = 0; k < size; k++) value.bytes[k] = bytes[type.big_endian ? size - 1 - k : k];
  if (type.kind == 'f')
    return size == 2   ? from_half(value.bits)
           : size == 4 ? value.single
           : size == 8 ? value.plain
                       : (double)value.extended;
  uint64_t sign = type.kind == 'i' && size ? (uint64_t)1 << (8 * size - 1) : 0;
  return sign ? (double)(int64_t)((value.bits ^ sign) - sign) : (double)value.bits;
}

void decode_reals(RealType type, const unsigned char *bytes, size_t count, double *values) {
  if (is_double(type)) memcpy(values, bytes, count * sizeof *values);
  else if (type.kind == 'f' && type.size == sizeof(float) && !type.big_endian)
    for (size_t k = 0; k < count; k++) {
      float single;
      memcpy(&single, bytes + k * sizeof single, sizeof single);
      values[k] = single;
    }
  else
    for (size_t k = 0; k < count; k++) values[k] = decode(type, bytes + k * type.size);
}
