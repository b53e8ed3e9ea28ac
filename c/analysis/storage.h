// Chooses between storing the pairs and streaming them from their supply. No result depends on it.
#pragma once
#include "data/budget.h"
#include "data/data.h"

// `most_pairs` is how many the result may list.
JobSize job_size(const Data *data, size_t most_pairs);

// Stores them if that fits and helps. Refuses a job that fits neither way.
bool choose_storage(Arena *arena, Pairs *pairs, const Settings *settings, JobSize size);
