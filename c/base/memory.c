#include "base/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/limits.h"

enum { CACHE_LINE = 64, HUGE_PAGE_WORTHWHILE = 4 << 20 };

struct Allocation {
  Allocation *previous, *next;
  size_t bytes;
  size_t padding; // keeps what follows aligned as malloc's memory is
};

// A block that is freed after its call has ended counts for none.
static void count_held(ptrdiff_t blocks, size_t bytes) {
  if (this_call) this_call->held += blocks * (ptrdiff_t)(sizeof(Allocation) + bytes);
}

static void *attach(Arena *arena, Allocation *block, size_t bytes) {
  count_held(1, bytes);
  *block = (Allocation){.next = arena->blocks, .bytes = bytes};
  if (block->next) block->next->previous = block;
  arena->blocks = block;
  return block + 1;
}

static Allocation *detach(Arena *arena, void *memory) {
  Allocation *block = (Allocation *)memory - 1;
  count_held(-1, block->bytes);
  *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
  if (block->next) block->next->previous = block->previous;
  return block;
}

static void *out_of_memory(Arena *arena, size_t count, size_t size) {
  MemoryLimit limit = allowed_memory();
  fail(arena->error,
       "out of memory: the job needs a block of %.1f MB, and %s %.0f MB in all; give it more "
       "memory, or give fewer pairs",
       (double)count * (double)size / 1e6, limit.whose, limit.bytes / 1e6);
  return NULL;
}

static size_t bytes_of(const void *memory) {
  return memory ? ((const Allocation *)memory - 1)->bytes : 0;
}

// What would be left of the memory allowed after taking `more`.
static double spare_after(double more) {
  double total = PROGRAM_BYTES + (this_call ? (double)this_call->held : 0) + more;
  return total < UNCHECKED_BYTES ? INFINITY : allowed_memory().bytes - total;
}

// Checks the limit beforehand: past a cgroup's limit or the machine's, malloc still succeeds and
// the process is killed later.
static bool may_allocate(const Arena *arena, const void *replaced, size_t count, size_t size) {
  if (failed(arena->error) || count > (PTRDIFF_MAX - sizeof(Allocation)) / size) return false;
  double more = (double)(count * size) - (double)bytes_of(replaced);
  return more <= 0 || spare_after(more) >= 0;
}

// Page faults would otherwise take longer than several passes over the pairs.
static void prefer_huge_pages(Allocation *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes < HUGE_PAGE_WORTHWHILE) return;
  size_t offset = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
  madvise((char *)block - offset, offset + sizeof(Allocation) + bytes, MADV_HUGEPAGE);
#else
  (void)block, (void)bytes;
#endif
}

void *arena_new(Arena *arena, size_t count, size_t size) {
  Allocation *block =
      may_allocate(arena, NULL, count, size) ? calloc(1, sizeof(Allocation) + count * size) : NULL;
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
  if (!may_allocate(arena, memory, count, size)) return out_of_memory(arena, count, size);
  Allocation *old = memory ? detach(arena, memory) : NULL;
  Allocation *block = realloc(old, sizeof(Allocation) + count * size);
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
  size_t capacity = bytes_of(memory) / size;
  if (memory && count <= capacity) return true;
  // Near the limit the steps shrink, so that room which is never used does not refuse a job.
  double step = fmin((double)capacity / 4, fmax(0, spare_after(0)) / 8 / (double)size);
  memory = arena_resize(arena, memory, MAX(count, capacity + (size_t)step + 16), size);
  if (memory) memcpy(address, (void *)&memory, sizeof memory);
  return memory != NULL;
}

void arena_release(Arena *arena, void *memory) {
  if (memory) free(detach(arena, memory));
}

void arena_free(Arena *arena) {
  for (Allocation *block = arena->blocks, *next; block; block = next) {
    next = block->next;
    count_held(-1, block->bytes);
    free(block);
  }
  arena->blocks = NULL;
}
