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
enum { MOST_POINTS = 512 };
_Static_assert(BIN + LONG_TIE <= LONGEST_BIN, "a bin ends with a whole tie block");

typedef struct {
  Total total;
  size_t end;
} Bin;

// A sum and a weight, which a mask can clear without a branch.
typedef double Pool __attribute__((vector_size(2 * sizeof(double))));
typedef int64_t PoolMask __attribute__((vector_size(sizeof(Pool))));

// The points that have yet to reach the stack, each with the pairs since the one before.
typedef struct {
  size_t count;
  Pool pools[MOST_POINTS];
  uint16_t ends[MOST_POINTS];
} Points;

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

static void push_points(Run *run, Points *points) {
  size_t count = points->count;
  Pool *pools = points->pools;
  for (size_t before = SIZE_MAX; count > 2 && count + count / 8 + 2 < before;)
    count = join_violators(pools, points->ends, before = count);
  for (size_t k = 0; k < count; k++) push(run, (Total){pools[k][0], pools[k][1]}, points->ends[k]);
  points->count = 0;
}

static void scan_bin(const Run *run, Chord *chord, size_t first, Bin whole, Points *points) {
  BinValues bin = {whole.end - first, run->value + first, run->weight ? run->weight + first : NULL,
                   NULL, whole.total};
  double room[2][LONGEST_BIN];
  bool tied = run->tied && memchr(run->tied + first, 1, bin.count);
  if (tied && chord->height > 0 &&
      chord->height > kernel->shortfall(bin.value, bin.weight, bin.count, chord->level)) {
    // The sums stay above the chord, in whatever order the pairs come.
    chord->pool = plus(chord->pool, bin.total);
    chord->height += bin.total.sum - chord->level * bin.total.weight;
    return;
  }
  if (tied && run->break_ties) {
    kernel->sort_ties(bin.value, bin.weight, run->tied + first, bin.count, room[0], room[1]);
    bin.value = room[0], bin.weight = bin.weight ? room[1] : NULL;
  } else if (tied) {
    for (size_t k = 0; k < bin.count; k++) room[0][k] = !run->tied[first + k + 1];
    bin.open = room[0];
  }
  Corners corners;
  size_t found = kernel->corners(chord, &bin, &corners), count = points->count;
  for (size_t k = 0; k < found; k++) {
    points->pools[count + k] = (Pool){corners.sum[k], corners.weight[k]};
    points->ends[count + k] = (uint16_t)((int)first + (int)corners.end[k]);
  }
  points->count += found;
}

static void follow_chord(Run *run, Total span, const Bin *bins, size_t bin, size_t end_bin,
                         Points *points) {
  Chord chord = {.level = span.sum / span.weight};
  size_t first = bin ? bins[bin - 1].end : 0;
  for (; bin < end_bin; first = bins[bin++].end) {
    if (points->count + LONGEST_BIN >= MOST_POINTS) push_points(run, points);
    scan_bin(run, &chord, first, bins[bin], points);
  }
  if (!(chord.pool.weight > 0)) return;
  points->pools[points->count] = (Pool){chord.pool.sum, chord.pool.weight};
  points->ends[points->count++] = (uint16_t)first;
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
  Points points; // not cleared, as it is large
  run.pools = points.count = 0;
  for (size_t k = 0; k < chord_count; k++)
    follow_chord(&run, chords[k].total, bins, k ? chords[k - 1].end : 0, chords[k].end, &points);
  push_points(&run, &points);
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
