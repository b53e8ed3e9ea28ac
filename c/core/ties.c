#include "core/ties.h"

#include <float.h>
#include <math.h>

#include "core/sort.h"

// Among many values some are close by chance, but seldom this much closer than their neighbours.
#define DENSER 256
#define FINER 8
#define SURELY_ROUNDING 1e-13
enum { BEYOND_CHANCE = 4 };                                  // values in a bunch
enum { SAMPLED = 1024, LEAST_SPLIT = 8, SPLIT_ONE_IN = 10 }; // distinct values

bool are_single_precision(const double *values, size_t count) {
  bool rounded = false;
  for (size_t k = 0; k < count; k++) {
    if (isnan(values[k])) continue;
    if (fabs(values[k]) > FLT_MAX || values[k] != (float)values[k]) return false;
    // Whole numbers, halves and the like are exact, and leave the last bits empty.
    rounded = rounded || (key_of(values[k]) << 32 && values[k] != floor(values[k]));
  }
  return rounded;
}

typedef struct {
  uint64_t *keys;
  size_t count, changed;
  double tolerance;
  bool bunched; // the data as a whole has more close values than chance would give
} Joining;

// By chance, steps just beyond the tolerance would be far more common than those within it.
static bool is_bunched(const uint64_t *keys, size_t count, double tolerance) {
  size_t within = 0, near = 0;
  for (size_t k = 1; k < count; k++) {
    double low = value_of(keys[k - 1]), step = value_of(keys[k]) - low;
    within += step > 0 && step <= tolerance * low;
    near += step > 0 && step <= 100 * tolerance * low;
  }
  return within && near <= 2 * within;
}

static bool is_tie(const Joining *joining, size_t first, size_t end) {
  const uint64_t *keys = joining->keys;
  double low = value_of(keys[first]), high = value_of(keys[end - 1]), gap = INFINITY;
  if (first) gap = low - value_of(keys[first - 1]);
  if (end < joining->count) gap = fmin(gap, value_of(keys[end]) - high);
  return high - low <= joining->tolerance * low &&
         DENSER * (high - low) <= gap * (double)(end - first - 1) &&
         (joining->bunched || end - first >= BEYOND_CHANCE || high - low <= SURELY_ROUNDING * low);
}

// A chain of values within `step` of each other that is no tie may still hold some.
static void join_chains(Joining *joining, size_t first, size_t limit, double step) {
  uint64_t *keys = joining->keys;
  for (size_t end; first < limit; first = end) {
    end = first + 1;
    while (end < limit && value_of(keys[end]) <= value_of(keys[end - 1]) * (1 + step)) end++;
    if (keys[first] == keys[end - 1]) continue;
    if (!is_tie(joining, first, end)) {
      join_chains(joining, first, end, step / FINER);
      continue;
    }
    uint64_t middle = keys[first + (end - first) / 2];
    for (size_t k = first; k < end; k++) joining->changed += keys[k] != middle, keys[k] = middle;
  }
}

size_t join_ties(uint64_t *keys, size_t count, double tolerance) {
  Joining joining = {
      .count = count, .tolerance = tolerance, .bunched = is_bunched(keys, count, tolerance)};
  joining.keys = keys;
  join_chains(&joining, 0, count, tolerance);
  return joining.changed;
}

bool look_like_split_ties(const uint64_t *keys, size_t count) {
  uint64_t distinct[SAMPLED];
  size_t taken = 0;
  for (size_t k = 0; k < count && taken < SAMPLED; k++)
    if (!k || keys[k] != keys[k - 1]) distinct[taken++] = keys[k];
  size_t split = join_ties(distinct, taken, COARSE_ROUNDING);
  return split >= LEAST_SPLIT && split * SPLIT_ONE_IN >= taken;
}
