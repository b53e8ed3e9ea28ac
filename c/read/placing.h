// With --fix, new objects must be measured as the map's own were, or two scales would be mixed.
#pragma once
#include "read/collect/input.h"

// Takes from the map's record what the settings leave open about a table.
bool inherit_reading(Settings *settings, const Input *map, Error *error);

// Gives a classical result of an earlier release its `mean_squares`, if it lists its pairs.
bool recover_mean_squares(Arena *arena, Result *result);

// Marks the objects that the map holds, so that they alone give the columns their scale.
bool hold_features(Arena *arena, Input *input, const Settings *settings, const Input *map);

// Compares how the data came about with how the map's did.
bool check_same_scale(Arena *arena, Data *data, const Input *map);
