// What the readers of all formats share.
#pragma once
#include "core/linalg.h"
#include "io/cells.h"
#include "io/read.h"

enum { MAX_LABEL_BYTES = 1 << 16, FORMAT_VERSION = 1 };

typedef struct {
  Arena *arena; // for what is kept
  Arena scratch;
  Error *error;
  const char *path;
  Purpose purpose;
  const Settings *settings;
  Source source;
  Lines lines;
  Input *input;
  Data *data; // that of the input
} Reader;

bool read_native_binary(Reader *reader);
bool read_native_text(Reader *reader);
bool read_json(Reader *reader);
bool read_npy(Reader *reader);
bool read_table(Reader *reader);

// Whether the first line is that of a native text file.
bool is_native_text(Reader *reader);

// Sets how the summary says that the file was read.
void describe_layout(Reader *reader, const char *format, ...) PRINTF_LIKE(2);
bool add_label(Reader *reader, Strings *labels, const char *text);
bool check_version(double version, Error *error);

// Sets the input's coordinates to a copy of values[nobj][ndim].
bool take_coordinates(Reader *reader, const double *values, size_t nobj, size_t ndim);
