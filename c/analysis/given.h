// The start of --xinit, in the order of the data's objects and at a size whose squares are safe.
#pragma once
#include "data/data.h"

double *arrange_start(Arena *arena, const Data *data, const Coordinates *given, int ndim);
