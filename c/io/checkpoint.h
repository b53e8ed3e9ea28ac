// Checkpoint files.
#pragma once
#include "core/error.h"
#include "core/state.h"

// Replaces the file atomically, and waits until it is on the disk.
bool checkpoint_write(const char *path, const State *state, Error *error);

// Fills the state's arrays. Fails when the file is damaged or has other fingerprints.
bool checkpoint_read(const char *path, const State *state, Error *error);
