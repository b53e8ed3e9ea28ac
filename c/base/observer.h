// How long computations tell the caller where they are. The library itself never prints.
#pragma once
#include <stdbool.h>

// Each function gets `context`, and may be called from several threads at once.
typedef struct {
  // After each iteration of a fit. `start` counts from 0.
  void (*iteration)(void *context, int start, int niter, double stress);
  // Now and then during other long work.
  void (*working)(void *context, const char *what);
  // Whether fits should pause after this iteration.
  bool (*should_pause)(void *context);
  // The same while a start is computed, which is first given a moment to finish.
  bool (*should_pause_start)(void *context);
  // Whether a requested stop is so overdue that the current step should be abandoned.
  bool (*should_abandon)(void *context);
  void *context;
} Observer;

static inline void observe_work(const Observer *observer, const char *what) {
  observer->working(observer->context, what);
}

static inline bool should_pause(const Observer *observer) {
  return observer->should_pause(observer->context);
}

static inline bool should_abandon(const Observer *observer) {
  return observer->should_abandon(observer->context);
}
