// When to stop or pause: SIGTERM, SIGINT, SIGUSR1, --time-limit, and checkpoints that are due.
#pragma once
#include "parallel/ranks.h"
#include "schema/settings.h"

// What a request to stop does.
typedef enum {
  END_AT_ONCE,   // nothing could be saved, so it ends the program
  END_SOON,      // the same, unless the program is done within a moment
  END_WHEN_SAVED // it sets a flag, which the running work polls
} Ending;

void stopping_init(const Settings *settings);
void stopping_set(Ending ending);

// From now on the functions below answer from the flags of these ranks' last sync, so that all
// ranks stop at the same place.
void stopping_set_ranks(Ranks ranks);

// This rank's stop flags, to be combined with the others' at a sync.
void stopping_flags(uint64_t stop_flags[STOP_FLAGS], Error *error);

// Starts the wait for the next checkpoint.
void stopping_work_begins(void);

// The callbacks of an Observer (base/observer.h).
bool stopping_pause_due(void *unused);
bool stopping_start_pause_due(void *unused);
bool stopping_overdue(void *unused);

// Why the run must stop, or NULL.
const char *stopping_reason(void);
