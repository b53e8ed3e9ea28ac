// The isotonic fit is the slope of the greatest convex minorant of the cumulative sums (Σ w, Σ w
// value). A point on or above a chord between two others is no corner of the minorant, so the pairs
// on both sides of it are in one pool. PAVA on the totals of bins of pairs gives chords that few
// points lie below. Of those, a corner is lower than all before it or all after it. Only such
// points reach the PAVA stack, whose branches no CPU can predict.
#include "monotone/pava.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

enum { STRIDE = 8, BIN = 64, MAX_BINS = (MAX_RUN + LONG_TIE) / BIN + 1 };
enum { LONGEST_BIN = BIN + LONG_TIE, MOST_POINTS = 512 };

typedef struct {
  Total total;
  size_t end;
} Bin;

// A sum and a weight, which a mask can clear without a branch.
typedef double Pool __attribute__((vector_size(2 * sizeof(double))));
typedef int64_t PoolMask __attribute__((vector_size(sizeof(Pool))));

// The state of a scan of the cumulative sums along one chord.
typedef struct {
  double level;  // the chord's slope
  double height; // of the running sum above the chord
  Pool pool;     // the pairs since the last point below it
  // The points below it that have yet to reach the stack, each with the pairs since the one before.
  size_t count;
  Pool pools[MOST_POINTS];
  uint64_t depths[MOST_POINTS]; // the bits of a negative height, which grow as it falls
  uint16_t ends[MOST_POINTS];
} Chord;

static Total plus(Total a, Total b) { return (Total){a.sum + b.sum, a.weight + b.weight}; }

static bool violates(Total before, Total after) {
  return before.sum * after.weight >= after.sum * before.weight;
}

static size_t pool_start(const Run *run, size_t pool) { return pool ? run->end[pool - 1] : 0; }

static double pool_mass(const Run *run, size_t pool) {
  return run->mass ? run->mass[pool] : (double)(int)(run->end[pool] - pool_start(run, pool));
}

// One step of PAVA. Until run_pava ends, `mean` holds sums.
static inline void push(Run *run, Total pool, size_t end) {
  size_t top = run->pools;
  for (; top > 0; top--) {
    Total before = {run->mean[top - 1], pool_mass(run, top - 1)};
    if (!violates(before, pool)) break;
    pool = plus(before, pool);
  }
  run->mean[top] = pool.sum;
  run->end[top] = (uint16_t)end;
  if (run->mass) run->mass[top] = pool.weight;
  run->pools = top + 1;
}

static inline Pool kept_if(bool kept, Pool pool) {
  return (Pool)((PoolMask)pool & -(PoolMask){kept, kept});
}

// Merges each sequence of pools with decreasing means, and returns how many pools are left.
static inline size_t join_violators(Pool *pools, uint16_t *ends, size_t count) {
  size_t last = 0;
  Pool before = pools[0], joined = before;
  for (size_t k = 1; k < count; k++) {
    Pool next = pools[k];
    bool falls = before[0] * next[1] >= next[0] * before[1];
    last += !falls;
    pools[last] = joined = kept_if(falls, joined) + next;
    ends[last] = ends[k], before = next;
  }
  return last + 1;
}

static void push_points(Run *run, Chord *chord) {
  uint64_t after[MOST_POINTS], deepest = 0;
  for (size_t k = chord->count; k-- > 0;) after[k] = deepest = MAX(deepest, chord->depths[k]);
  size_t count = 0;
  Pool pool = {0, 0}, *pools = chord->pools;
  deepest = 0;
  for (size_t k = 0; k < chord->count; k++) {
    deepest = MAX(deepest, chord->depths[k]);
    bool corner = chord->depths[k] == MIN(deepest, after[k]);
    pools[count] = pool += pools[k];
    chord->ends[count] = chord->ends[k];
    count += corner;
    pool = kept_if(!corner, pool);
  }
  for (size_t before = SIZE_MAX; count > 2 && count + count / 8 + 2 < before;)
    count = join_violators(pools, chord->ends, before = count);
  for (size_t k = 0; k < count; k++) push(run, (Total){pools[k][0], pools[k][1]}, chord->ends[k]);
  chord->count = 0;
}

// The arrays begin at the pair `first`. No point lies before a pair that is `joined`.
static inline __attribute__((always_inline)) void scan(Chord *chord, const double *value,
                                                       const double *weight, const uint8_t *joined,
                                                       size_t first, size_t length) {
  Pool pool = chord->pool;
  size_t count = chord->count;
  double height = chord->height, level = chord->level;
  for (size_t k = 0; k < length; k++) {
    double w = weight ? weight[k] : 1;
    chord->pools[count] = pool += (Pool){w * value[k], w};
    chord->ends[count] = (uint16_t)(first + k + 1);
    height += w * (value[k] - level);
    uint64_t depth;
    memcpy(&depth, &height, sizeof depth);
    chord->depths[count] = depth;
    bool below = (depth >> 63) & !(joined && joined[k + 1]);
    count += below;
    pool = kept_if(!below, pool);
  }
  chord->height = height, chord->pool = pool, chord->count = count;
}

static void scan_bin(const Run *run, Chord *chord, size_t first, size_t length) {
  const double *value = run->value + first, *weight = run->weight ? run->weight + first : NULL;
  double sorted[2][LONGEST_BIN];
  if (run->tied && !run->break_ties) {
    scan(chord, value, weight, run->tied + first, first, length);
    return;
  }
  if (run->tied) {
    kernel->sort_ties(value, weight, run->tied + first, length, sorted[0], sorted[1]);
    value = sorted[0];
  }
  if (weight) scan(chord, value, run->tied ? sorted[1] : weight, NULL, first, length);
  else scan(chord, value, NULL, NULL, first, length);
}

// Whether the sums stay above the chord through a bin, in whatever order its pairs come.
static bool clears(const Run *run, const Chord *chord, size_t first, size_t end) {
  return chord->height > 0 &&
         chord->height > kernel->shortfall(run->value + first,
                                           run->weight ? run->weight + first : NULL, end - first,
                                           chord->level);
}

static void follow_chord(Run *run, Total span, const Bin *bins, size_t bin, size_t end_bin) {
  Chord chord; // not cleared, as it is large
  chord.level = span.sum / span.weight, chord.height = 0, chord.pool = (Pool){0, 0},
  chord.count = 0;
  size_t first = bin ? bins[bin - 1].end : 0;
  for (; bin < end_bin; first = bins[bin++].end) {
    if (chord.count + LONGEST_BIN > MOST_POINTS) push_points(run, &chord);
    Total total = bins[bin].total;
    if (clears(run, &chord, first, bins[bin].end)) {
      chord.pool += (Pool){total.sum, total.weight};
      chord.height += total.sum - chord.level * total.weight;
    } else scan_bin(run, &chord, first, bins[bin].end - first);
  }
  push_points(run, &chord);
  if (chord.pool[1] > 0) push(run, (Total){chord.pool[0], chord.pool[1]}, first);
}

void run_pava(Run *original) {
  Run run = *original; // a copy that the compiler can keep in registers
  Bin bins[MAX_BINS], chords[MAX_BINS];
  size_t bin_count = 0, chord_count = 0;
  for (size_t first = 0, end; first < run.count; first = end) {
    end = MIN(first + BIN, run.count);
    while (run.tied && run.tied[end]) end++;
    Total total =
        kernel->total(run.value + first, run.weight ? run.weight + first : NULL, end - first);
    bins[bin_count++] = (Bin){total, end};
    while (chord_count && violates(chords[chord_count - 1].total, total))
      total = plus(chords[--chord_count].total, total);
    chords[chord_count++] = (Bin){total, bin_count};
  }
  run.pools = 0;
  for (size_t k = 0; k < chord_count; k++)
    follow_chord(&run, chords[k].total, bins, k ? chords[k - 1].end : 0, chords[k].end);
  for (size_t pool = 0; pool < run.pools; pool++) run.mean[pool] /= pool_mass(&run, pool);
  original->pools = run.pools;
}

void run_tails(const Run *run, double low, double high, Tail tails[2]) {
  for (int side = 0; side < 2; side++) {
    Tail tail = {0, 0, INFINITY};
    for (size_t k = 0; k < run->pools; k++) {
      size_t pool = side ? run->pools - 1 - k : k;
      double beyond = side ? run->mean[pool] - high : low - run->mean[pool];
      if (!(beyond >= 0)) {
        tail.gap = MIN(tail.gap, -beyond);
        break;
      }
      tail = (Tail){tail.weight + pool_mass(run, pool), tail.excess + pool_mass(run, pool) * beyond,
                    beyond};
    }
    tails[side] = tail;
  }
}

static double clip(double value, double low, double high) { return MIN(MAX(value, low), high); }

double run_squares(const Run *run, double low, double high) {
  double squares = 0;
  for (size_t pool = 0; pool < run->pools; pool++) {
    double level = clip(run->mean[pool], low, high);
    squares += pool_mass(run, pool) * level * level;
  }
  return squares;
}

void run_fill(const Run *run, double low, double high) {
  double *fit = run->mean;
  // Backwards, a pool's pairs never cover the mean of a pool still to come.
  for (size_t pool = run->pools; pool-- > 0;) {
    double level = clip(fit[pool], low, high);
    size_t first = pool_start(run, pool), end = run->end[pool];
    // A fixed stride is better predicted. Any excess is overwritten by the earlier pools.
    for (; end > first && end >= pool + STRIDE; end -= STRIDE)
      for (size_t k = 1; k <= STRIDE; k++) fit[end - k] = level;
    for (; end > first; end--) fit[end - 1] = level;
  }
  if (!run->tied || !run->break_ties) return;
  // A tie block that spans several pools was fitted in sorted order. In its own order each pair
  // gets its value, clipped to the block's least and greatest fit.
  for (size_t pool = 0, done = 0; pool < run->pools; pool++) {
    size_t first = run->end[pool], end = first;
    if (first < done || !run->tied[first]) continue;
    while (run->tied[first]) first--;
    while (run->tied[end]) end++;
    double least = fit[first], most = fit[end - 1];
    for (size_t k = first; k < end; k++) fit[k] = clip(run->value[k], least, most);
    done = end;
  }
}
