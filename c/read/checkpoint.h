#pragma once
#include "base/memory.h"
#include "schema/state.h"

// Fills the state's arrays. Fails when the file is damaged or has other fingerprints. Parts of
// any length are left in `arena`, which takes the error too.
bool checkpoint_read(const char *path, State *state, Arena *arena);

// Whether the file is there, can be read, and has a record of this name.
bool checkpoint_has(const char *path, const char *name);
