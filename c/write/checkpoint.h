#pragma once
#include "core/error.h"
#include "core/state.h"

// Replaces the file atomically.
bool checkpoint_write(const char *path, const State *state, Error *error);
