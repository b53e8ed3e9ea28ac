#include "api/given.h"

#include <stdio.h>
#include <string.h>

#include "base/version.h"
#include "schema/container.h"

_Static_assert((int)SMACOFSS_REALS == RECORD_REALS && (int)SMACOFSS_INTEGERS == RECORD_LONGS &&
                   (int)SMACOFSS_INDICES == RECORD_INDICES && (int)SMACOFSS_TEXT == RECORD_TEXT,
               "a field has the type of its record");

#define MOST_VALUES 0x1p56

typedef struct {
  FileHead first;
  RecordHead last;
} Container;

static MemoryFile *new_file(Arena *arena, MemoryFiles *files, const char *name) {
  if (!memory_file_named(files, name)) return memory_file_add(arena, files, name);
  fail_usage(arena->error, "the input '%s' is given twice; give each its own name", name);
  return NULL;
}

static bool check_values(const char *name, const void *values, double count, Error *error) {
  return ((values || count == 0) && count < MOST_VALUES) ||
         fail_usage(error, "the input '%s' has no values, or an impossible size", name);
}

bool give_bytes(Arena *arena, MemoryFiles *files, const char *name, const void *bytes,
                size_t count) {
  MemoryFile *file = new_file(arena, files, name);
  return file && check_values(name, bytes, (double)count, arena->error) &&
         memory_file_append(arena, file, bytes, count);
}

bool give_array(Arena *arena, MemoryFiles *files, const char *name, const double *values, int rank,
                const size_t *shape) {
  enum { LEAD = 10, HEAD = 192 };
  if (rank < 1 || rank > 3 || !shape)
    return fail_usage(arena->error, "the input '%s' needs a shape of 1 to 3 dimensions", name);
  char sizes[80] = "", *head = NEW(arena, char, HEAD + 1);
  double count = 1;
  for (int k = 0; k < rank; k++) {
    snprintf(sizes + strlen(sizes), sizeof sizes - strlen(sizes), "%zu,", shape[k]);
    count *= (double)shape[k];
  }
  if (!head || !check_values(name, values, count, arena->error)) return false;
  int used = snprintf(head, HEAD,
                      "\x93NUMPY%c%c%c%c{'descr': '<f8', 'fortran_order': False, 'shape': (%s)}", 1,
                      0, HEAD - LEAD, 0, sizes);
  snprintf(head + used, (size_t)(HEAD + 1 - used), "%*s", HEAD - used, "\n");
  return give_bytes(arena, files, name, head, HEAD) &&
         memory_file_append(arena, memory_file_named(files, name), values,
                            (size_t)count * sizeof *values);
}

static MemoryFile *new_container(Arena *arena, MemoryFiles *files, const char *name) {
  Container *container = NEW(arena, Container, 1);
  MemoryFile *file = container ? new_file(arena, files, name) : NULL;
  if (!file) return NULL;
  *container = (Container){{.kind = "data", .version = FORMAT_VERSION},
                           record_head("end", RECORD_TEXT, 0, 0)};
  memcpy(container->first.magic, RECORDS_MAGIC, sizeof container->first.magic);
  file->has_records = memory_file_append(arena, file, &container->first, sizeof(FileHead)) &&
                      memory_file_append(arena, file, &container->last, sizeof(RecordHead));
  return file->has_records ? file : NULL;
}

bool give_field(Arena *arena, MemoryFiles *files, const char *name, SmacofssField field) {
  static const char PADDING[8];
  MemoryFile *file = memory_file_named(files, name);
  if (!file || !file->has_records) file = new_container(arena, files, name);
  RecordHead *head = NEW(arena, RecordHead, 1);
  if (!file || !head || !check_values(name, field.values, (double)field.count, arena->error))
    return false;
  if ((unsigned)field.type > SMACOFSS_TEXT || strlen(field.name) > sizeof head->name)
    return fail_usage(arena->error, "the field '%s' of '%s' has no known name or type", field.name,
                      name);
  size_t bytes = field.count * RECORD_KINDS[field.type].size;
  *head = record_head(field.name, (RecordType)field.type, field.count,
                      sum_of_words(field.values, bytes));
  if (strcmp(field.name, "conf") == 0)
    memcpy(((FileHead *)file->parts[0].bytes)->kind, "result", sizeof "result");
  FilePart end = file->parts[--file->count]; // it stays the last
  file->size -= (int64_t)end.count;
  return memory_file_append(arena, file, head, sizeof *head) &&
         memory_file_append(arena, file, field.values, bytes) &&
         memory_file_append(arena, file, PADDING, -bytes % 8) &&
         memory_file_append(arena, file, end.bytes, end.count);
}
