// When to stop or pause: SIGTERM, SIGINT, SIGUSR1, --time-limit, and checkpoints that are due.
#pragma once
#include "parallel/ranks.h"
#include "schema/settings.h"

// What a request to stop does.
typedef enum {
  END_AT_ONCE,   // nothing could be saved, so it ends the program
  END_SOON,      // the same, unless the program is done within a moment
  END_WHEN_SAVED // it is only noted, and the work in hand looks for it
} Ending;

void stopping_init(const Settings *settings);
void stopping_set(Ending ending);

// From now on the answers below are what these ranks agreed when they last met, so all of them stop
// at the same place.
void stopping_set_ranks(Ranks ranks);

// What this rank brings to a meeting.
void stopping_flags(uint64_t stop_flags[STOP_FLAGS], Error *error);

// Starts the wait for the next checkpoint.
void stopping_work_begins(void);

// These are the observer's.
bool stopping_pause_due(void);
bool stopping_start_pause_due(void);
bool stopping_overdue(void);

// Why the run must stop, or NULL.
const char *stopping_reason(void);
