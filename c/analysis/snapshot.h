// A paused search as a state: the finished fits' stresses, the best of them, and the earliest start
// or fit under way. Fits of other workers start again, which makes a state good for any number of
// threads.
#pragma once
#include "analysis/method.h"

// Takes the fingerprints.
bool snapshot_init(Analysis *analysis);

// As a Method's.
State *snapshot_take(Analysis *analysis);
bool snapshot_restore(Analysis *analysis);

// The resume state of a start is the last parts of a state.
void state_add_resume(State *state, const ResumeState *resume);
bool state_restore_resume(const State *state, ResumeState *resume);
