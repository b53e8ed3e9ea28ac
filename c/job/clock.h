// When --time-limit or --checkpoint-every asks the work to pause.
#pragma once
#include "schema/settings.h"

// Seconds that work may go on after a request to stop, before its step is abandoned.
enum { GRACE = 2 };

typedef struct {
  double deadline, checkpoint_every; // NaN for never
  double work_began;
} Clock;

// Seconds on a steady clock.
double now(void);

Clock clock_start(const Settings *settings);
bool clock_pause_due(const Clock *clock);

// A short start may finish, so that even a time limit of 0 makes progress.
bool clock_start_may_pause(const Clock *clock);
