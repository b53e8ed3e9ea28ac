// Fingerprints of what a checkpoint belongs to.
#pragma once
#include "data/data.h"
#include "data/metric.h"

// `bytes` may be NULL.
uint64_t absorb(uint64_t print, const void *bytes, size_t count);
uint64_t absorb_strings(uint64_t print, const Strings *strings);
uint64_t absorb_pairs(uint64_t print, const Pairs *pairs);
uint64_t print_model_data(const Data *data); // 0 without subjects and variables
uint64_t absorb_measure(uint64_t print, const Measure *measure);
bool print_settings(Arena *arena, const Settings *settings, const Data *data, uint64_t *print);
