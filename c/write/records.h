// Writes the binary container.
#pragma once
#include <stdio.h>

#include "base/strings.h"
#include "schema/container.h"

void records_begin(FILE *file, const char *kind);
void record_write(FILE *file, const char *name, RecordType type, const void *values, size_t count);
void record_write_strings(FILE *file, const char *name, const Strings *strings);
void records_end(FILE *file);
