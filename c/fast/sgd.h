// Stochastic descent: each tile moves its two blocks, with momentum.
#pragma once
#include "base/observer.h"
#include "fast/map.h"

// In a round, each block takes about one step. Both functions are false when they are abandoned.

// Keeps the map warm in one dimension more, which is pressed flat from `pressure` on.
bool squeeze(Map *map, int rounds, double pressure, const Observer *observer);

// Lowers the size of the steps to `last`.
bool sgd_decay(Map *map, int rounds, double last, const Observer *observer);
