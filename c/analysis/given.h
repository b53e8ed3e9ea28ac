// Coordinates from a file, in the order of the data's objects: a start, or a map to hold.
#pragma once
#include "fit/problem.h"

// At a size whose squares are safe.
double *arrange_start(Arena *arena, const Data *data, const Coordinates *given, int ndim);

// In the file's own units. Fills `fixed`, and drops the pairs of two held objects from the data.
double *arrange_held(Arena *arena, Data *data, const Coordinates *given, const Settings *settings,
                     Fixed *fixed);

// Of pairs that are not stored, measures or reads just those with a new object, if they are few.
bool pick_new_pairs(Arena *arena, Data *data, const Coordinates *given);
