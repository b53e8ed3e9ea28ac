// The disparities of a fast ordinal fit: a monotone regression on a fixed sample of the core's
// pairs, turned into a table for all pairs.
#pragma once
#include "fast/map.h"

// Sorted by dissimilarity. Several maps may share one.
typedef struct {
  size_t count;
  uint32_t *ends; // i << 16 | j, by their places in the core
  float *delta;
  double *weight; // with both masses; NULL if they are all the same
  uint8_t *tied;
  double norm;   // the sum of w delta²
  bool clipped;  // it has primary ties that are large enough to matter
  double capped; // the share of its pairs in a primary tie at the largest dissimilarity
} PairSample;

// Whether so many pairs are in that tie that the dissimilarities hide the map's overall shape.
static inline bool is_capped(const PairSample *sample) { return sample && sample->capped >= 0.25; }

bool pair_sample_init(PairSample *sample, Arena *arena, const Landmarks *landmarks, size_t count,
                      bool primary, Random random);

// Makes the map's fit ordinal. `fine` may be NULL.
bool disparity_table_init(Map *map, Arena *arena, const PairSample *rough, const PairSample *fine);

// Brings the table up to date with the coordinates. Returns their stress on the sample.
double disparity_table_refit(Map *map, bool fine);

// A table with large primary ties follows the size of the map. After a refit, this brings both back
// to the size of the dissimilarities.
void disparity_table_restore_size(Map *map);
