// Values that differ by rounding alone are one tie. Otherwise a fit would obey an order that
// depends on the units of the data, or on the order in which a sum was taken.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// How far rounding may have parted equal values, as a share of their size.
#define DOUBLE_ROUNDING 1e-10
#define SINGLE_ROUNDING 1e-6
#define COARSE_ROUNDING 1e-4 // as of differences in single precision; too much to assume

// Whether the values have been through single precision, and have lost digits to it.
bool are_single_precision(const double *values, size_t count);

// Of sorted keys (sort.h): a bunch that spans at most `tolerance` of its size, and is far denser
// than the values around it, takes its middle value. Returns how many keys changed.
size_t join_ties(uint64_t *keys, size_t count, double tolerance);

// Of sorted keys: whether COARSE_ROUNDING would join far more of the smallest than chance would.
bool look_like_split_ties(const uint64_t *keys, size_t count);
