// Reads the binary container.
#pragma once
#include "base/strings.h"
#include "read/text/source.h"
#include "schema/container.h"

typedef struct {
  char name[17];
  RecordType type;
  size_t count;
  void *values;  // NULL if they were left in the file
  int64_t place; // where they are then
} Record;

typedef struct {
  char kind[13];
  Record *items;
  int count;
  Arena *arena;
} Records;

bool records_read(Source *source, Arena *arena, Records *records);

// The same, but the values of a record for which `stays` holds are only checked.
typedef bool Staying(const void *context, const Records *before, const Record *record);
bool records_read_some(Source *source, Arena *arena, Staying *stays, const void *context,
                       Records *records);

// NULL when it is absent.
const Record *record_named(const Records *records, const char *name);

// The values of a record that must be there, with this type and length.
void *record_values(const Records *records, const char *name, RecordType type, size_t count);
int64_t record_integer(const Records *records, const char *name, int64_t most);

// Appends the strings of a text record, if it is there.
bool record_strings(const Records *records, const char *name, Strings *strings);
