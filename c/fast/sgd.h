// Stochastic gradient descent on stress (Zheng, Pawar and Goodman 2019), here with momentum and a
// tile as the minibatch. Each tile moves the landmarks of its two blocks by
//
//   v <- 0.95 v + 0.05 rate (preconditioner × neg_grad - penalty × x),   x <- x + v,
//
// where the penalty applies to the extra dimension alone.
#pragma once
#include "base/observer.h"
#include "fast/map.h"

// In a round, each block takes about one step. Both functions are false when they are abandoned.

// Runs at the full learning rate with the extra dimension, whose penalty grows from `penalty`.
bool squeeze(Map *map, int rounds, double penalty, const Observer *observer);

// Runs without it, while the learning rate falls geometrically to `last`.
bool sgd_decay(Map *map, int rounds, double last, const Observer *observer);
