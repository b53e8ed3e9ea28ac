// The disparities of a fast transformed fit. Monotone regression (Kruskal 1964) on a fixed sample
// of the landmarks' pairs gives dhat = f(delta), and f is tabulated for use on all pairs. In a
// large primary tie dhat is instead d, clipped to the range that the regression gave that tie. An
// interval or spline fit has its own regression in the place of the monotone one.
#pragma once
#include "fast/map.h"
#include "schema/settings.h"

enum { TABLE_BINS = 4096 };

// The bins for a range of dissimilarities, without their values.
Lookup lookup_between(float low, float high);
int bin_of(const Lookup *lookup, float delta);
float middle_of_bin(const Lookup *lookup, int bin);

// Sorted by dissimilarity. Several maps may share one.
typedef struct {
  size_t count;
  uint32_t *ends; // i << 16 | j, for landmarks i and j
  float *delta;
  double *weight; // w × both masses; NULL if all are equal
  uint8_t *tied;
  double norm;            // the sum of w delta²
  bool clipped;           // some primary tie is large, so its dhat are clipped distances
  double capped;          // the share of its pairs in a primary tie at the largest dissimilarity
  const Settings *spline; // as in FastProblem; the caller sets these two
  double least;           // of all dissimilarities
} PairSample;

// Whether so many pairs are in that tie that the dissimilarities hide the map's overall shape.
static inline bool is_capped(const PairSample *sample) { return sample && sample->capped >= 0.25; }

bool pair_sample_init(PairSample *sample, Arena *arena, const Landmarks *landmarks, size_t count,
                      bool primary, Random random);

// Makes the map's fit a transformed one. The small sample is for frequent refits; `large` may be
// NULL.
bool disparity_table_init(Map *map, Arena *arena, const PairSample *small, const PairSample *large);

// Refits the table to the coordinates, on either sample. Returns their stress on that sample.
double disparity_table_refit(Map *map, bool large);

// Clipped disparities do not fix the map's scale, so it drifts. After a refit, this rescales the
// map and the table to the norm of the dissimilarities.
void disparity_table_restore_size(Map *map);
