// How long computations tell the caller where they are. The library itself never prints.
#pragma once
#include <stdbool.h>

typedef struct {
  // After each iteration of a fit. `start` counts from 0. May be called from several threads.
  void (*iteration)(int start, int niter, double stress);
  // Now and then during other long work.
  void (*working)(const char *what);
  // Whether fits should pause after this iteration.
  bool (*should_pause)(void);
  // The same while a start is computed, which is first given a moment to finish.
  bool (*should_pause_start)(void);
  // Whether a requested stop is so overdue that the current step should be abandoned.
  bool (*should_abandon)(void);
} Observer;
