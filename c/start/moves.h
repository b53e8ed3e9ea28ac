// Moves of single objects that iteration never makes.
//
// On a line it never lets one pass many others. Each call for a line is a round of bounded work
// that does not raise stress, and says in `moved` whether another may pay.
#pragma once
#include "start/start.h"

// For a whole triangle without weights. All objects make way for the one that moves.
bool reorder_line(const Start *start, double *x, bool *moved);

// For any pairs. The others stay where they are.
bool relocate_on_line(const Start *start, double *x, bool *moved);

// In any number of dimensions. `spread` is a typical difference of coordinates.
bool join_equal_objects(const Start *start, double spread, double *x);
