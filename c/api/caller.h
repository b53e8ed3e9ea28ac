// The library's Host: it reports to the caller's callback, and stops when that or the clock asks.
#pragma once
#include <stdatomic.h>

#include "api/fields.h"
#include "job/clock.h"
#include "job/host.h"

typedef struct {
  SmacofssCallback *callback; // or NULL
  void *context;
  const Settings *settings;
  Fields *fields;
  Error *error;

  Clock clock;
  _Atomic double progress_due;
  _Atomic double abandon_at; // NaN for never
  atomic_bool stopped;       // by the callback
} Caller;

// Set the first five members beforehand. The time limit counts from now.
Host host_for(Caller *caller);
