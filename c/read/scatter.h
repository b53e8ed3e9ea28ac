// The first rank of an MPI job reads the files. This gives the others what they need of them.
#pragma once
#include "read/collect/input.h"
#include "schema/state.h"

// Whether each rank can get its own pairs, from the file or from the features.
bool ranks_can_fetch(const Pairs *pairs);

// Each rank gets a pair source, or else its partition of the stored pairs: with `whole`, all of
// them.
bool scatter_input(Ranks ranks, Arena *arena, Input *input, bool whole);

bool scatter_coordinates(Ranks ranks, Arena *arena, Coordinates *coordinates);

// A state that the first rank has read from a checkpoint.
bool scatter_state(Ranks ranks, Arena *arena, State *state);
