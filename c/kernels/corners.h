// Finds the points of a cumulative sum that may be corners of its convex minorant
// (monotone/pava.c).
#pragma once
#include "kernels/arrays.h"

#define EACH_SHIFT UNROLLED for (int shift = 1; shift < LANES; shift *= 2)

// Each lane takes the value `shift` lanes before it, or else `fill`.
INLINE Vec earlier(Vec v, int shift, double fill) {
  return vec_window(vec_fill(fill), v, LANES - shift);
}
INLINE Vec last_lane(Vec v) { return vec_fill(v[LANES - 1]); }

// Sets the heights above the chord, but 0 where no point may lie. Returns whether any is below it.
INLINE bool find_heights(Chord *chord, const BinValues *bin, const double *weight,
                         double *heights) {
  Vec carried = vec_fill(chord->height), lowest = vec_fill(0), level = vec_fill(chord->level);
  const double *value = bin->value, *open = bin->open;
  size_t count = bin->count;
  EACH_VECTOR(count, {
    Vec h = vec_load_some(value + at, some) - level;
    h = weight ? h * vec_load_some(weight + at, some) : vec_keep_some(h, some);
    EACH_SHIFT h += earlier(h, shift, 0);
    Vec rise = last_lane(h);
    h += carried, carried += rise;
    h = open ? h * vec_load_some(open + at, some) : vec_keep_some(h, some);
    vec_store(heights + at, h);
    lowest = vec_min(lowest, h);
  });
  chord->height = carried[0];
  return mask_bits(mask_at_least(lowest, vec_fill(0))) != (1U << LANES) - 1;
}

INLINE size_t find_corners(Chord *chord, const BinValues *bin, const double *weight,
                           Corners *corners) {
  _Alignas(Vec) double heights[LONGEST_BIN], after[LONGEST_BIN];
  if (!find_heights(chord, bin, weight, heights)) {
    chord->pool.sum += bin->total.sum, chord->pool.weight += bin->total.weight;
    return 0;
  }
  const double *value = bin->value;
  size_t count = bin->count, found = 0;
  Vec zero = vec_fill(0), one = vec_fill(1), lowest = zero;
  for (size_t at = (count + LANES - 1) / LANES * LANES; at > 0;) {
    Vec least = vec_load(heights + (at -= LANES));
    EACH_SHIFT least = vec_min(least, vec_window(least, zero, shift));
    vec_store(after + at, vec_min(least, lowest));
    lowest = vec_min(lowest, vec_fill(least[0]));
  }
  Vec sum_before = vec_fill(chord->pool.sum), mass_before = vec_fill(chord->pool.weight);
  Vec end = vec_lane_numbers() + 1;
  lowest = vec_fill(chord->lowest);
  EACH_VECTOR(count, {
    Vec h = vec_load(heights + at), least = h;
    EACH_SHIFT least = vec_min(least, earlier(least, shift, 0));
    Vec highest_corner = vec_max(vec_min(least, lowest), vec_load(after + at));
    lowest = vec_min(lowest, last_lane(least));
    Mask corner = mask_at_least(highest_corner, h) & ~mask_at_least(h, zero);
    // Running sums that start anew after each corner, so that no pool's sum is a difference.
    Vec goes_on = vec_keep(~corner, one), joined = earlier(goes_on, 1, 1);
    Vec mass = weights_at(weight, at, some), sum = mass * vec_load_some(value + at, some);
    EACH_SHIFT {
      sum = vec_fma(joined, earlier(sum, shift, 0), sum);
      mass = vec_fma(joined, earlier(mass, shift, 0), mass);
      joined *= earlier(joined, shift, 1);
    }
    sum = vec_fma(joined, sum_before, sum), mass = vec_fma(joined, mass_before, mass);
    sum_before = last_lane(sum * goes_on), mass_before = last_lane(mass * goes_on);
    unsigned lanes = mask_bits(corner);
    vec_store(corners->sum + found, vec_compress(lanes, sum));
    vec_store(corners->weight + found, vec_compress(lanes, mass));
    vec_store(corners->end + found, vec_compress(lanes, end));
    found += (size_t)__builtin_popcount(lanes), end += LANES;
  });
  chord->lowest = lowest[0], chord->pool = (Total){sum_before[0], mass_before[0]};
  return found;
}

static size_t bin_corners(Chord *chord, const BinValues *bin, Corners *corners) {
  return bin->weight ? find_corners(chord, bin, bin->weight, corners)
                     : find_corners(chord, bin, NULL, corners);
}
