// A paused run as named arrays: what a checkpoint holds.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_STATE_PARTS = 24 };

typedef struct {
  const char *name;
  double *values;
  size_t count;
  bool any_length; // reading sets `values` and `count`, to NULL and 0 if the file lacks it
} StatePart;

typedef struct {
  uint64_t data, settings; // hashes, which must match for a run to resume
  // Rises when a release fits the same settings by another criterion. A checkpoint of an earlier
  // revision is `outdated`, and reading it leaves the parts as they are.
  int64_t revision;
  bool outdated;
  int count;
  StatePart parts[MAX_STATE_PARTS];
} State;
