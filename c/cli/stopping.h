// When to stop or pause: SIGTERM, SIGINT, SIGUSR1, --time-limit, and checkpoints that are due.
#pragma once
#include "job/host.h"
#include "schema/settings.h"

void stopping_init(const Settings *settings);
void stopping_set(Ending ending);

// From now on the functions below answer from the flags of these ranks' last sync, so that all
// ranks stop at the same place.
void stopping_set_ranks(Ranks ranks);

// This rank's stop flags, to be combined with the others' at a sync.
void stopping_flags(uint64_t stop_flags[STOP_FLAGS], Error *error);

// The callbacks of a Host and its Observer.
void stopping_work_begins(void *unused);
bool stopping_pause_due(void *unused);
bool stopping_start_pause_due(void *unused);
bool stopping_overdue(void *unused);
const char *stopping_reason(void *unused);
