// A stable, threaded radix sort of 64-bit keys, each with a 32-bit position.
#pragma once
#include <stdint.h>

#include "base/memory.h"
#include "base/number.h"

typedef struct {
  uint64_t *key;
  uint32_t *position;
} Keyed;

// Allocates `count` of each; refuses more than a position can number.
bool keyed_new(Arena *arena, size_t count, Keyed *items);
void keyed_release(Arena *arena, Keyed items);

// Sorts by key. Takes as much memory again while it runs.
bool sort_keyed(Error *error, Keyed items, size_t count);

// Puts the first `count` items of `array`, which take 4 or 8 bytes, in the order of the positions.
// It overwrites the keys. `array` may be NULL.
void keyed_gather(Keyed order, size_t count, void *array, size_t size);
