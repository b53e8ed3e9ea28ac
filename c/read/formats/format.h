// A format is one file here, and one row in the table of formats.c.
#pragma once
#include "read/collect/reader.h"

typedef struct {
  const char *name;
  bool binary;   // it looks at `source`; the others look at `lines`, and come after these
  bool any_form; // it can hold subjects or a table of values, or says itself why not
  // Whether the file is of this format, by its first bytes or lines. NULL claims any file.
  bool (*claims)(Reader *reader);
  bool (*read)(Reader *reader);
} Format;
