// A paused search as a state: the finished fits' stresses, the best of them, and the earliest start
// or fit under way. Fits in other lanes start again, which makes a state good for any number of
// threads.
#pragma once
#include "analysis/analysis.h"
#include "core/state.h"

enum { ATTEMPT_NUMBERS = 6 };

typedef struct {
  Search *search;
  State state;
  double best[ATTEMPT_NUMBERS], running[ATTEMPT_NUMBERS], history[2], phase;
} Snapshot;

// Takes the fingerprints.
bool snapshot_init(Snapshot *snapshot, Analysis *analysis);

// Points the state at the search's own arrays: to be written, or to be read into and restored.
State *snapshot_take(Snapshot *snapshot);

// False when the numbers that were read cannot be a search's.
bool snapshot_restore(Snapshot *snapshot);
