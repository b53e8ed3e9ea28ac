// Fingerprints of what a checkpoint belongs to.
#pragma once
#include "data/data.h"
#include "data/metric.h"

// `bytes` may be NULL.
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count);
uint64_t hash_strings(uint64_t hash, const Strings *strings);
uint64_t hash_pairs(uint64_t hash, const Pairs *pairs);
uint64_t hash_model_data(const Data *data); // 0 without subjects and variables
uint64_t hash_measure(uint64_t hash, const Measure *measure);
bool hash_settings(Arena *arena, const Settings *settings, const Data *data, uint64_t *hash);
