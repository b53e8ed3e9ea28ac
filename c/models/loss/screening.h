// Finds gross errors without a map, so that they ruin neither a start nor a scale.
#pragma once
#include "fit/problem.h"

// Sets the problem's `observed` values. If they have gross errors it is `screened`: its own values
// become plausible ones, and those set its unit and its norm. The pairs must be stored.
// `held_map` is that of --fix, or NULL.
bool screen(Arena *arena, Problem *problem, const double *held_map, bool *screened);
