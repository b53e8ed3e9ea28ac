// Values that differ by rounding alone are one tie. Otherwise a fit would obey an order that
// depends on the units of the data, or on the order in which a sum was taken.
#pragma once
#include "parallel/ranks.h"

// How far rounding may have separated equal values, relative to their size.
#define DOUBLE_ROUNDING 1e-10
#define SINGLE_ROUNDING 1e-6
#define COARSE_ROUNDING 1e-4 // as of differences in single precision; too much to assume

// Whether the values of all these ranks have been through single precision, and lost digits to it.
bool are_single_precision(Ranks ranks, const double *values, size_t count);

// Of sorted keys (sort.h): a cluster that spans at most `tolerance` of its size, and is far denser
// than the values around it, takes its middle value. Returns how many keys changed.
size_t join_ties(uint64_t *keys, size_t count, double tolerance);

// Sorted keys of which each rank has a span. `key` is indexed by the position among all.
typedef struct {
  Ranks ranks;
  uint64_t *key;
  Span own;
} SortedKeys;

// The same as join_ties of all of them together. Returns whether any changed.
bool join_partitioned_ties(SortedKeys keys, double tolerance);

// tied[k] = whether key k equals the one before, up to the end of the span inclusive.
void mark_ties(SortedKeys keys, uint8_t *tied);

// Whether COARSE_ROUNDING would join many of the smallest values: ties that rounding has split.
bool look_like_split_ties(SortedKeys keys);
