#pragma once
#include "base/error.h"
#include "schema/state.h"

// Replaces the file atomically.
bool checkpoint_write(const char *path, const State *state, Error *error);
