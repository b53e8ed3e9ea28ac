// A unit of parallel work, and how a range is cut into such units.
#pragma once
#include <stdbool.h>
#include <stddef.h>

enum { MOST_THREADS = 256 }; // of one process

typedef void Task(void *context, int index);

// Where chunk `index` of `chunks` equal ones begins; index == chunks gives `count`.
static inline size_t chunk_start(size_t count, int chunks, int index) {
  size_t parts = (size_t)chunks; // count × index could overflow
  return count / parts * (size_t)index + count % parts * (size_t)index / parts;
}
