// The bytes of a file, a pipe, standard input or a file in memory.
#pragma once
#include <stdint.h>

#include "base/memory.h"
#include "read/text/memory_file.h"
#include "read/text/unpack.h"

typedef struct {
  Arena *arena;
  int fd;
  const MemoryFile *memory; // or NULL; it is read in place of `fd`
  char *buffer;             // [at, end) is unread, and a NUL follows it
  size_t at, end;
  bool ended;     // the buffer holds all that is left
  int64_t unread; // bytes not yet in the buffer, or -1 when that is unknown
  Unpacker unpacker;
} Source;

// "-" is standard input. A compressed file is unpacked. `files`, which may be NULL, hide
// those of the same name on disk.
bool source_open(Source *source, Arena *arena, const MemoryFiles *files, const char *path);
void source_close(Source *source);

// Buffers at least `count` bytes unless the file ends first. Returns how many are buffered.
size_t source_peek(Source *source, size_t count);
bool source_starts_with(Source *source, const char *bytes, size_t count);

// These fail when the file ends too soon.
bool source_read(Source *source, void *to, size_t count);
// Fails if the file is known to have fewer than count × size bytes left.
bool source_expect(Source *source, uint64_t count, size_t size);
// Reads into new memory, followed by 8 zero bytes. A count beyond the file allocates nothing large.
void *source_array(Source *source, Arena *arena, uint64_t count, size_t size);

// For a file whose length is known: where the next byte is, and a move past `count` of them.
int64_t source_place(const Source *source);
bool source_skip(Source *source, uint64_t count);

// Fails when bytes are left.
bool source_expect_end(Source *source);
