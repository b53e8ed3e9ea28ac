// Moves of single objects on a line, where iteration never lets one pass many others. Each call is
// a round of bounded work that does not raise stress, and says in `moved` whether another may pay.
#pragma once
#include "start/start.h"

// For a whole triangle without weights. All objects make way for the one that moves.
bool reorder_line(const Start *start, double *x, bool *moved);

// For any pairs. The others stay where they are.
bool hop_on_line(const Start *start, double *x, bool *moved);
