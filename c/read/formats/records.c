#include "read/formats/records.h"

#include <string.h>

#include "base/unicode.h"
#include "read/collect/reader.h"

enum { MAX_RECORDS = 1000 };

static bool damaged(Error *error, const char *name, const char *how) {
  return fail(error, "the file is damaged: its record '%s' %s; copy or write it again", name, how);
}

static bool sum_in_passing(Source *source, size_t bytes, uint64_t *sum) {
  char piece[1 << 16];
  for (size_t done = 0; done < bytes; done += sizeof piece) {
    size_t some = MIN(sizeof piece, bytes - done);
    if (!source_read(source, piece, some)) return false;
    *sum += sum_of_words(piece, some);
  }
  return true;
}

static bool read_record(Source *source, Staying *stays, const void *context, const Records *before,
                        Record *record) {
  Arena *arena = before->arena;
  RecordHead head;
  char padding[8] = {0};
  if (!source_read(source, &head, sizeof head)) return false;
  *record = (Record){.count = head.count};
  memcpy(record->name, head.name, sizeof head.name);
  while (memcmp(head.type, RECORD_KINDS[record->type].name, sizeof head.type) != 0)
    if (record->type++ == RECORD_TEXT)
      return damaged(arena->error, record->name, "has no known type");
  size_t size = RECORD_KINDS[record->type].size, bytes = head.count * size;
  uint64_t sum = sum_of_head(&head);
  if (stays && stays(context, before, record)) {
    record->place = source_place(source);
    if (!source_expect(source, head.count, size) || !sum_in_passing(source, bytes, &sum))
      return false;
  } else {
    if (!(record->values = source_array(source, arena, head.count, size))) return false;
    sum += sum_of_words(record->values, bytes);
  }
  if (!source_read(source, padding, -bytes % 8)) return false;
  return (sum == head.checksum && !sum_of_words(padding, 8)) ||
         damaged(arena->error, record->name, "does not match its checksum");
}

bool records_read(Source *source, Arena *arena, Records *records) {
  return records_read_some(source, arena, NULL, NULL, records);
}

bool records_read_some(Source *source, Arena *arena, Staying *stays, const void *context,
                       Records *records) {
  FileHead head;
  *records = (Records){.arena = arena};
  if (!source_read(source, &head, sizeof head) || !check_version(head.version, arena->error))
    return false;
  memcpy(records->kind, head.kind, sizeof head.kind);
  if (sum_of_words(head.kind, sizeof head.kind) !=
      sum_of_words(records->kind, strlen(records->kind)))
    return damaged(arena->error, "kind", "is no word");
  for (Record record; read_record(source, stays, context, records, &record);) {
    if (strcmp(record.name, "end") == 0) return source_expect_end(source);
    if (record_named(records, record.name) || records->count == MAX_RECORDS)
      return damaged(arena->error, record.name, "is one too many");
    if (!RESERVE(arena, records->items, (size_t)records->count + 1)) return false;
    records->items[records->count++] = record;
  }
  return false;
}

const Record *record_named(const Records *records, const char *name) {
  for (int k = 0; k < records->count; k++)
    if (strcmp(records->items[k].name, name) == 0) return &records->items[k];
  return NULL;
}

void *record_values(const Records *records, const char *name, RecordType type, size_t count) {
  const Record *record = record_named(records, name);
  if (record && record->type == type && record->count == count) return record->values;
  damaged(records->arena->error, name, record ? "has the wrong type or length" : "is absent");
  return NULL;
}

int64_t record_integer(const Records *records, const char *name, int64_t most) {
  const int64_t *value = record_values(records, name, RECORD_LONGS, 1);
  if (value && *value >= 0 && *value <= most) return *value;
  damaged(records->arena->error, name, "is out of range");
  return 0;
}

bool record_strings(const Records *records, const char *name, Strings *strings) {
  const Record *record = record_named(records, name);
  if (!record) return true;
  const char *text = record_values(records, name, RECORD_TEXT, record->count);
  // Older results may hold a path's own bytes, or a warning that is cut inside a character.
  bool as_given = strcmp(name, "settings") == 0 || strcmp(name, "warnings") == 0;
  if (!text || !(as_given || utf8_valid(text, record->count)))
    return damaged(records->arena->error, name, "is not UTF-8");
  for (const char *at = text; at < text + record->count; at += strlen(at) + 1)
    if (!strings_add_escaped(records->arena, strings, at)) return false;
  return true;
}
