#include "pairs/ties.h"

#include <float.h>
#include <math.h>

#include "pairs/chains.h"

// Among many values some are close by chance, but seldom this much closer than their neighbours.
#define DENSER 256
#define SURELY_ROUNDING 1e-13
enum { BEYOND_CHANCE = 4 }; // so many values in a chain are not close by chance

bool are_single_precision(Ranks ranks, const double *values, size_t count) {
  enum { EXACT, ROUNDED, DOUBLE } found = EXACT;
  for (size_t k = 0; k < count && found != DOUBLE; k++) {
    if (isnan(values[k])) continue;
    if (fabs(values[k]) > FLT_MAX || values[k] != (float)values[k]) found = DOUBLE;
    // Whole numbers, halves and the like are exact, and leave the last bits empty.
    else if (found == EXACT && key_of(values[k]) << 32 && values[k] != floor(values[k]))
      found = ROUNDED;
  }
  return ranks_combined(ranks, COMBINE_MOST, found) == ROUNDED;
}

void closeness_add(Closeness *closeness, const uint64_t *keys, size_t count, double tolerance) {
  Closeness sum = *closeness;
  for (size_t k = 1; k < count; k++) {
    double low = value_of(keys[k - 1]), step = value_of(keys[k]) - low;
    sum.within += step > 0 && step <= tolerance * low;
    sum.near += step > 0 && step <= 100 * tolerance * low;
  }
  *closeness = sum;
}

bool is_tie(const Joining *joining, Chain chain) {
  double low = value_of(chain.low), width = value_of(chain.high) - low;
  size_t count = chain.end - chain.first;
  // By chance, steps just beyond the tolerance would be far more common than those within it.
  Closeness closeness = joining->closeness;
  bool clustered = closeness.within && closeness.near <= 2 * closeness.within;
  return width <= joining->tolerance * low &&
         DENSER * width <= fmin(chain.below, chain.above) * (double)(count - 1) &&
         (clustered || count >= BEYOND_CHANCE || width <= SURELY_ROUNDING * low);
}

static bool joins(const Joining *joining, size_t first, size_t end) {
  const uint64_t *keys = joining->keys;
  bool lowest = first == joining->first, highest = end == joining->end;
  if (joining->open && (lowest || highest)) return false;
  return is_tie(joining,
                (Chain){first, end, keys[first], keys[end - 1],
                        lowest ? INFINITY : value_of(keys[first]) - value_of(joining->before),
                        highest ? INFINITY : value_of(keys[end]) - value_of(keys[end - 1])});
}

// Gives each tie its middle key. A chain that is no tie is searched again with a finer step.
void join_chains(Joining *joining, size_t first, size_t limit, double step) {
  uint64_t *keys = joining->keys;
  for (size_t end; first < limit; first = end) {
    end = first + 1;
    while (end < limit && is_linked(keys[end - 1], keys[end], step)) end++;
    uint64_t last = keys[end - 1];
    if (keys[first] != last && joins(joining, first, end)) {
      uint64_t middle = keys[first + (end - first) / 2];
      for (size_t k = first; k < end; k++) joining->changed += keys[k] != middle, keys[k] = middle;
    } else if (keys[first] != last) join_chains(joining, first, end, step / FINER);
    joining->before = last;
  }
}

size_t join_ties(uint64_t *keys, size_t count, double tolerance) {
  Joining joining = {.end = count, .tolerance = tolerance};
  joining.keys = keys;
  closeness_add(&joining.closeness, keys, count, tolerance);
  join_chains(&joining, 0, count, tolerance);
  return joining.changed;
}
