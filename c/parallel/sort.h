// A stable, threaded radix sort of keys that carry their positions.
#pragma once
#include <stdint.h>
#include <string.h>

#include "base/memory.h"

typedef struct {
  uint64_t *key;
  uint32_t *position;
} Keyed;

// Allocates `count` of each; refuses more than a position can number.
bool keyed_new(Arena *arena, size_t count, Keyed *items);
void keyed_release(Arena *arena, Keyed items);

// Sorts by key. Takes as much memory again while it runs.
bool sort_keyed(Error *error, Keyed items, size_t count);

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
