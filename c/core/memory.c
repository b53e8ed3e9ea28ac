#include "core/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE_WORTHWHILE = 4 << 20 };

struct Block {
  Block *previous, *next;
  size_t bytes;
  size_t padding; // keeps what follows aligned as malloc's memory is
};

static void *attach(Arena *arena, Block *block, size_t bytes) {
  *block = (Block){.next = arena->blocks, .bytes = bytes};
  if (block->next) block->next->previous = block;
  arena->blocks = block;
  return block + 1;
}

static Block *detach(Arena *arena, void *memory) {
  Block *block = (Block *)memory - 1;
  *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
  if (block->next) block->next->previous = block->previous;
  return block;
}

static void *out_of_memory(Arena *arena, size_t count, size_t size) {
  fail(arena->error, "out of memory: could not get %.1f MB more; give the job more memory",
       (double)count * (double)size / 1e6);
  return NULL;
}

static bool may_allocate(const Arena *arena, size_t count, size_t size) {
  return !failed(arena->error) && count <= (PTRDIFF_MAX - sizeof(Block)) / size;
}

// Page faults would otherwise take longer than several passes over the pairs.
static void prefer_huge_pages(Block *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes < HUGE_PAGE_WORTHWHILE) return;
  size_t offset = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
  madvise((char *)block - offset, offset + sizeof(Block) + bytes, MADV_HUGEPAGE);
#else
  (void)block, (void)bytes;
#endif
}

void *arena_new(Arena *arena, size_t count, size_t size) {
  Block *block = may_allocate(arena, count, size) ? calloc(1, sizeof(Block) + count * size) : NULL;
  if (!block) return out_of_memory(arena, count, size);
  prefer_huge_pages(block, count * size);
  return attach(arena, block, count * size);
}

double *arena_aligned(Arena *arena, size_t count) {
  double *memory = NEW(arena, double, count + CACHE_LINE / sizeof(double));
  size_t offset = (-(uintptr_t)memory % CACHE_LINE) / sizeof(double);
  return memory ? memory + offset : NULL;
}

void *arena_resize(Arena *arena, void *memory, size_t count, size_t size) {
  if (!may_allocate(arena, count, size)) return out_of_memory(arena, count, size);
  Block *old = memory ? detach(arena, memory) : NULL;
  Block *block = realloc(old, sizeof(Block) + count * size);
  if (!block) {
    if (old) attach(arena, old, old->bytes);
    return out_of_memory(arena, count, size);
  }
  prefer_huge_pages(block, count * size);
  return attach(arena, block, count * size);
}

bool arena_reserve(Arena *arena, void *address, size_t count, size_t size) {
  void *memory;
  memcpy((void *)&memory, address, sizeof memory);
  size_t capacity = memory ? ((Block *)memory - 1)->bytes / size : 0;
  if (memory && count <= capacity) return true;
  memory = arena_resize(arena, memory, MAX(count, capacity + capacity / 4 + 16), size);
  if (memory) memcpy(address, (void *)&memory, sizeof memory);
  return memory != NULL;
}

void arena_release(Arena *arena, void *memory) {
  if (memory) free(detach(arena, memory));
}

void arena_free(Arena *arena) {
  for (Block *block = arena->blocks, *next; block; block = next) {
    next = block->next;
    free(block);
  }
  arena->blocks = NULL;
}
