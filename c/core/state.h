// A paused run as named arrays: what a checkpoint holds.
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { MAX_STATE_PARTS = 16 };

typedef struct {
  const char *name;
  double *values;
  size_t count;
} StatePart;

typedef struct {
  uint64_t data, settings; // fingerprints of what the run belongs to
  int count;
  StatePart parts[MAX_STATE_PARTS];
} State;
