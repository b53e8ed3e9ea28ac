// Puts before a caller's values the heads that they would have in a file, so that the readers take
// them with the same checks and to the same bits.
#pragma once
#include "api/smacofss.h"
#include "read/text/memory_file.h"

bool give_bytes(Arena *arena, MemoryFiles *files, const char *name, const void *bytes,
                size_t count);

// As .npy.
bool give_array(Arena *arena, MemoryFiles *files, const char *name, const double *values, int rank,
                const size_t *shape);

// As a record of the binary container.
bool give_field(Arena *arena, MemoryFiles *files, const char *name, SmacofssField field);
