// The binary container of data, results and checkpoints: named arrays, each with a checksum.
// docs/formats.md defines it.
#pragma once
#include <stdio.h>

#include "core/strings.h"
#include "read/text/source.h"

#define RECORDS_MAGIC "\x89SMACOF\n"

typedef enum { RECORD_REALS, RECORD_LONGS, RECORD_INDICES, RECORD_TEXT } RecordType;

typedef struct {
  char name[17];
  RecordType type;
  size_t count;
  void *values;
} Record;

typedef struct {
  char kind[13];
  Record *items;
  int count;
  Arena *arena;
} Records;

bool records_read(Source *source, Arena *arena, Records *records);

// NULL when it is absent.
const Record *record_named(const Records *records, const char *name);

// The values of a record that must be there, with this type and length.
void *record_values(const Records *records, const char *name, RecordType type, size_t count);
int64_t record_integer(const Records *records, const char *name, int64_t most);

// Appends the strings of a text record, if it is there.
bool record_strings(const Records *records, const char *name, Strings *strings);

void records_begin(FILE *file, const char *kind);
void record_write(FILE *file, const char *name, RecordType type, const void *values, size_t count);
void record_write_strings(FILE *file, const char *name, const Strings *strings);
void records_end(FILE *file);

// The wrap-around sum of the bytes as 64-bit words, the last padded with zeros.
uint64_t sum_of_words(const void *bytes, size_t count);
