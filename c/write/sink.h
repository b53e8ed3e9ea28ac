// An output file that appears whole or not at all.
#pragma once
#include <limits.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
  FILE *file;
  Error *error;
  const char *name;
  char target[PATH_MAX], temporary[PATH_MAX + 32]; // empty for a pipe or a device
} Sink;

// Whether sink_close waits until the file is on the disk. That takes longer than a small run.
void sink_set_durable(bool wanted);

// "-" is standard output.
bool sink_open(Sink *sink, const char *path, Error *error);

// Puts the file in place, unless a write or anything else has failed: then it is discarded.
bool sink_close(Sink *sink);

// Removes a file that this thread has half written. A signal handler may call it.
void sink_abandon(void);

// Finds out early whether `path` can be written, and leaves nothing behind.
bool sink_probe(const char *path, Error *error);

// False for standard output, pipes and devices, which are written directly.
bool is_file_path(const char *path);

// Whether two paths name one file, existing or not.
bool is_same_file(const char *a, const char *b);
