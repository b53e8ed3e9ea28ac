// The binary container of data, results and checkpoints: named arrays, each with a checksum.
// docs/formats.md defines it.
#pragma once
#include <stddef.h>
#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "arrays are stored as they are in memory");

#define RECORDS_MAGIC "\x89SMACOF\n"

typedef enum { RECORD_REALS, RECORD_LONGS, RECORD_INDICES, RECORD_TEXT } RecordType;

typedef struct {
  char name[8];
  size_t size;
} RecordKind;

extern const RecordKind RECORD_KINDS[];

typedef struct {
  char magic[8], kind[12];
  uint32_t version;
} FileHead;

typedef struct {
  char name[16], type[8];
  uint64_t count, checksum;
} RecordHead;

// The wrap-around sum of the bytes as 64-bit words, the last padded with zeros.
uint64_t sum_of_words(const void *bytes, size_t count);
uint64_t sum_of_head(const RecordHead *head);

// `sum` is that of the record's values.
RecordHead record_head(const char *name, RecordType type, size_t count, uint64_t sum);
