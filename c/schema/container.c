#include "schema/container.h"

#include <string.h>

const RecordKind RECORD_KINDS[] = {[RECORD_REALS] = {"f8", 8},
                                   [RECORD_LONGS] = {"i8", 8},
                                   [RECORD_INDICES] = {"i4", 4},
                                   [RECORD_TEXT] = {"text", 1}};

uint64_t sum_of_words(const void *bytes, size_t count) {
  uint64_t sum = 0, word;
  size_t at = 0;
  for (; at + 8 <= count; at += 8) {
    memcpy(&word, (const char *)bytes + at, 8);
    sum += word;
  }
  word = 0;
  if (at < count) memcpy(&word, (const char *)bytes + at, count - at);
  return sum + word;
}

uint64_t sum_of_head(const RecordHead *head) {
  return sum_of_words(head, offsetof(RecordHead, checksum));
}

RecordHead record_head(const char *name, RecordType type, size_t count, uint64_t sum) {
  RecordHead head = {.count = count};
  memcpy(head.name, name, strnlen(name, sizeof head.name));
  memcpy(head.type, RECORD_KINDS[type].name, sizeof head.type);
  head.checksum = sum_of_head(&head) + sum;
  return head;
}
