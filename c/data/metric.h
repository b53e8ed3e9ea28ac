// Dissimilarities from a table of features: prepare once, then ask for any tile.
#pragma once
#include "data/data.h"
#include "data/features.h"

typedef struct {
  const Features *features;
  Metric metric;
  Formula formula;
  double unit;               // the features have been divided by it
  const char *tie_tolerance; // what their rounding calls for, or NULL when the default will do
} Measure;

typedef struct {
  int first, count;
} Range;

// Whether a dissimilarity depends on the other objects too, through the scale of each feature.
bool measure_scales_columns(const Settings *settings);

// Checks and standardizes the features, and makes them what the metric compares, in place.
// The settings must have passed standardize_check.
bool measure_prepare(Arena *arena, Features *features, const Settings *settings, Measure *measure);

// out[r * stride + c] = the dissimilarity of objects rows.first + r and columns.first + c. It has
// the same bits in any tile, either way round, and on every kernel. Any thread may call it. It
// is quickest for many columns, and rows in multiples of 32.
void measure_tile(const Measure *measure, Range rows, Range columns, double *out, size_t stride);

// The same for one pair. Only Gower's coefficient can be missing, which is NaN.
double measure_pair(const Measure *measure, Pair pair);

// The pairs of a triangle in up to 32 `rows` and these `columns`. `delta` begins with the first
// row's first pair.
void measure_rows(const Measure *measure, Range rows, Range columns, double *delta);
