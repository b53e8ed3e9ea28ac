#include "write/records.h"

#include <string.h>

#include "base/version.h"
#include "write/cells.h"

void records_begin(FILE *file, const char *kind) {
  FileHead head = {.version = FORMAT_VERSION};
  memcpy(head.magic, RECORDS_MAGIC, sizeof head.magic);
  snprintf(head.kind, sizeof head.kind, "%s", kind);
  fwrite(&head, sizeof head, 1, file);
}

static void write_head(FILE *file, const char *name, RecordType type, size_t count, uint64_t sum) {
  RecordHead head = record_head(name, type, count, sum);
  fwrite(&head, sizeof head, 1, file);
}

static void pad(FILE *file, size_t bytes) { fwrite(&(uint64_t){0}, 1, -bytes % 8, file); }

void record_write(FILE *file, const char *name, RecordType type, const void *values, size_t count) {
  size_t bytes = count * RECORD_KINDS[type].size;
  write_head(file, name, type, count, sum_of_words(values, bytes));
  if (bytes) fwrite(values, 1, bytes, file);
  pad(file, bytes);
}

void record_write_strings(FILE *file, const char *name, const Strings *strings) {
  size_t bytes = 0;
  uint64_t sum = 0;
  for (int k = 0; k < strings->count; k++, bytes++)
    for (const char *at = strings->items[k]; *at; at++)
      sum += (uint64_t)(unsigned char)*at << bytes++ % 8 * 8;
  write_head(file, name, RECORD_TEXT, bytes, sum);
  for (int k = 0; k < strings->count; k++) {
    write_plain(file, strings->items[k]);
    putc_unlocked(0, file);
  }
  pad(file, bytes);
}

void records_end(FILE *file) { record_write(file, "end", RECORD_TEXT, NULL, 0); }
