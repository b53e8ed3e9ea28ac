// Checked memory. An arena owns its blocks, so one call frees them on every path out.
// Together the arenas of a call never take more than it is allowed.
#pragma once
#include <stddef.h>

#include "base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef struct Allocation Allocation;
typedef struct {
  Error *error;
  Allocation *blocks;
} Arena;

// Zeroed memory, or NULL with the arena's error set. After one failure all later requests fail
// too, so checking the last of several is enough.
void *arena_new(Arena *arena, size_t count, size_t size);
#define NEW(arena, Type, count) ((Type *)arena_new(arena, count, sizeof(Type)))

// Doubles that start on a cache line. They live until the arena is freed.
double *arena_aligned(Arena *arena, size_t count);

// Resizes `memory`, which may be NULL. Added bytes are not zeroed.
void *arena_resize(Arena *arena, void *memory, size_t count, size_t size);

// Makes room for `count` items, growing geometrically. `address` points to the array's pointer.
bool arena_reserve(Arena *arena, void *address, size_t count, size_t size);
#define RESERVE(arena, array, count) arena_reserve(arena, (void *)&(array), count, sizeof *(array))

void arena_release(Arena *arena, void *memory);
void arena_free(Arena *arena);
