// Moves of single objects out of local minima that the iteration cannot leave.
//
// In one dimension it never lets an object pass many others. Each of the two functions for a line
// does a bounded amount of work, never raises stress, and sets `moved` if another call may help.
#pragma once
#include "start/start.h"

// For complete data without weights. It changes the objects' order, and all their coordinates.
bool reorder_line(const Start *start, double *x, bool *moved);

// For any pairs. It moves one object at a time, while the others stay.
bool relocate_on_line(const Start *start, double *x, bool *moved);

// Puts equal objects on one point, in any dimensions. `spread` is a typical coordinate difference.
bool join_equal_objects(const Start *start, double spread, double *x);
