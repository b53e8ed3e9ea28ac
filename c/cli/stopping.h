// When to stop or pause: SIGTERM, SIGINT, SIGUSR1, --time-limit, and checkpoints that are due.
#pragma once
#include "core/settings.h"

// From here on a signal is only noted, so that work in hand can be finished.
void stopping_init(const Settings *settings);

// While nothing could be saved, a signal ends the program at once.
void stopping_at_once(bool at_once);

bool stopping_signalled(void);
bool stopping_pause_due(void);
void stopping_checkpoint_saved(void);

// Why the run must stop, or NULL.
const char *stopping_reason(void);
