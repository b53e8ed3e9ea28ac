#include "read/text/memory_file.h"

#include <string.h>

MemoryFile *memory_file_named(const MemoryFiles *files, const char *name) {
  int at = files && files->names.count ? index_find(&files->index, name) : -1;
  return at < 0 ? NULL : &files->items[at];
}

MemoryFile *memory_file_add(Arena *arena, MemoryFiles *files, const char *name) {
  size_t at = (size_t)files->names.count;
  files->index.strings = &files->names;
  if (!RESERVE(arena, files->items, at + 1) ||
      !strings_add(arena, &files->names, name, strlen(name)) || !index_update(arena, &files->index))
    return NULL;
  files->items[at] = (MemoryFile){0};
  return &files->items[at];
}

bool memory_file_append(Arena *arena, MemoryFile *file, const void *bytes, size_t count) {
  if (!RESERVE(arena, file->parts, file->count + 1)) return false;
  file->parts[file->count++] = (FilePart){bytes, count};
  file->size += (int64_t)count;
  return true;
}

size_t memory_file_read(const MemoryFile *file, int64_t place, void *to, size_t most) {
  size_t skip = (size_t)place, done = 0;
  for (const FilePart *part = file->parts; part < file->parts + file->count; part++) {
    size_t skipped = MIN(skip, part->count), some = MIN(part->count - skipped, most - done);
    if (some) memcpy((char *)to + done, (const char *)part->bytes + skipped, some);
    skip -= skipped, done += some;
  }
  return done;
}
