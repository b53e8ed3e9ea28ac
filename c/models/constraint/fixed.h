// What the parts that keep a given map share.
#pragma once
#include "models/model.h"

// Sets `instance->fixed`, but for its curve. position[k] is object k's row in `given`, or -1.
bool hold_objects(ModelInstance *instance, Arena *arena, const Data *data, const Coordinates *given,
                  const int *position);

// Sets all of `instance->fixed` for one matrix, whose objects are matched by label.
bool hold_map(ModelInstance *instance, Arena *arena, const Data *data, const Coordinates *given);

// Marks the pairs of two held objects as missing. The data must then be validated.
void drop_held_pairs(Pairs *pairs, const bool *held);
