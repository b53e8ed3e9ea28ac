// Bytes that a caller of the library holds, and that the readers take in place of a file.
#pragma once
#include <stdint.h>

#include "base/strings.h"

typedef struct {
  const void *bytes; // not copied
  size_t count;
} FilePart;

typedef struct {
  FilePart *parts;
  size_t count;
  int64_t size;     // of all parts
  bool has_records; // it is a binary container, to which more may be added
} MemoryFile;

typedef struct MemoryFiles {
  Strings names;
  StringIndex index;
  MemoryFile *items;
} MemoryFiles;

// NULL if there is none. `files` may be NULL.
MemoryFile *memory_file_named(const MemoryFiles *files, const char *name);

// An empty file under a new name. It may move those that were added before.
MemoryFile *memory_file_add(Arena *arena, MemoryFiles *files, const char *name);
bool memory_file_append(Arena *arena, MemoryFile *file, const void *bytes, size_t count);

// As pread: copies up to `most` bytes from `place` on, and returns how many.
size_t memory_file_read(const MemoryFile *file, int64_t place, void *to, size_t most);
