// Linked into the program with --wrap: the allocation numbered FAIL_AT fails.
#include <stdlib.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker sets these names
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);

static int is_due(void) {
  static long count;
  const char *due = getenv("FAIL_AT");
  return due && ++count == strtol(due, NULL, 10);
}

void *__wrap_calloc(size_t count, size_t size) {
  return is_due() ? NULL : __real_calloc(count, size);
}
void *__wrap_realloc(void *memory, size_t size) {
  return is_due() ? NULL : __real_realloc(memory, size);
}
// NOLINTEND(bugprone-reserved-identifier)
