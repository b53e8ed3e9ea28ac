// What classical scaling shares with its landmark method.
#pragma once
#include "schema/result.h"

#define WIDEST 1e140 // of dissimilarities whose eigenvalues a double holds

// If fewer of the result's eigenvalues are `positive` than it has dimensions.
bool warn_of_zero_axes(Arena *arena, int positive, Result *result);
