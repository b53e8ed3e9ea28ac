// Numbers as binary files hold them.
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef struct {
  char kind; // as in NumPy: f, i, u or b
  size_t size;
  bool big_endian;
} RealType;

enum { LARGEST_REAL = 16 }; // bytes

static inline bool is_double(RealType type) {
  return type.kind == 'f' && type.size == sizeof(double) && !type.big_endian;
}

void decode_reals(RealType type, const unsigned char *bytes, size_t count, double *values);
