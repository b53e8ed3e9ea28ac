// The isotonic fit is the slope of the greatest convex minorant of the cumulative sums (Σ w, Σ w
// value). A point on or above a chord between two others is no corner of the minorant, so the pairs
// on both sides of it are in one pool. PAVA on the totals of bins of pairs gives chords that few
// points lie below. Only those points reach the PAVA stack, whose branches no CPU can predict.
#include "monotone/pava.h"

#include <math.h>

#include "base/memory.h"

enum { STRIDE = 8, BIN = 64, MAX_BINS = (MAX_RUN + LONG_TIE) / BIN + 1 };

typedef struct {
  Total total;
  size_t end;
} Bin;

// The state of a scan of the cumulative sums along one chord.
typedef struct {
  Run *run;
  double level;  // the chord's slope
  double height; // of the running sum above the chord
  Total pool;    // the pairs since the last point below it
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

static inline void advance(Chord *chord, Total more, size_t end) {
  chord->pool = plus(chord->pool, more);
  chord->height += more.sum - chord->level * more.weight;
  if (chord->height >= 0) return;
  push(chord->run, chord->pool, end);
  chord->pool = (Total){0, 0};
}

static inline Total pair_total(const Run *run, size_t k) {
  return run->weight ? (Total){run->weight[k] * run->value[k], run->weight[k]}
                     : (Total){run->value[k], 1};
}

// A sum and a weight, which a mask can clear without a branch.
typedef double Pool __attribute__((vector_size(2 * sizeof(double))));
typedef int64_t PoolMask __attribute__((vector_size(sizeof(Pool))));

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

// The same as `advance` for each pair of a bin, but most pooling is done before the stack.
static inline void advance_untied(Chord *chord, size_t first, size_t end) {
  Pool pools[BIN], pool = {chord->pool.sum, chord->pool.weight};
  uint16_t ends[BIN] = {0};
  size_t count = 0;
  double height = chord->height;
  for (size_t k = first; k < end; k++) {
    Total one = pair_total(chord->run, k);
    pools[count] = pool += (Pool){one.sum, one.weight};
    ends[count] = (uint16_t)(k + 1);
    height += one.sum - chord->level * one.weight;
    count += height < 0;
    pool = kept_if(!(height < 0), pool);
  }
  chord->height = height, chord->pool = (Total){pool[0], pool[1]};
  for (size_t before = SIZE_MAX; count > 2 && count + 2 < before;)
    count = join_violators(pools, ends, before = count);
  for (size_t k = 0; k < count; k++) push(chord->run, (Total){pools[k][0], pools[k][1]}, ends[k]);
}

static inline void advance_sorted(Chord *chord, size_t first, size_t end) {
  const double *value = chord->run->value + first;
  size_t count = end - first;
  uint8_t order[LONG_TIE];
  for (size_t k = 0; k < count; k++) {
    size_t place = 0; // counted without branches
    for (size_t other = 0; other < k; other++) place += value[other] <= value[k];
    for (size_t other = k + 1; other < count; other++) place += value[other] < value[k];
    order[place] = (uint8_t)k;
  }
  for (size_t k = 0; k < count; k++)
    advance(chord, pair_total(chord->run, first + order[k]), first + k + 1);
}

static inline void advance_tie_blocks(Chord *chord, size_t first, size_t end) {
  const Run *run = chord->run;
  for (size_t k = first; k < end; first = k) {
    Total block = {0, 0};
    double dip = 0; // how far the sums fall with the block in its worst order
    do {
      Total one = pair_total(run, k);
      double step = one.sum - chord->level * one.weight;
      block = plus(block, one);
      dip += step - fabs(step);
    } while (run->tied[++k]);
    if (run->break_ties && k - first > 1 && chord->height + dip / 2 < 0)
      advance_sorted(chord, first, k);
    else advance(chord, block, k);
  }
}

// Whether the sums stay above the chord through a bin, in whatever order its pairs come.
static bool clears(const Chord *chord, size_t first, size_t end) {
  const Run *run = chord->run;
  if (chord->height <= 0) return false;
  Tail tails[2];
  kernel->tails(run->value + first, run->weight ? run->weight + first : NULL, end - first,
                chord->level, chord->level, tails);
  return chord->height > tails[0].excess;
}

static void follow_chord(Run *run, Total span, const Bin *bins, size_t bin, size_t end_bin) {
  Chord chord = {.run = run, .level = span.sum / span.weight};
  size_t first = bin ? bins[bin - 1].end : 0;
  for (; bin < end_bin; first = bins[bin++].end) {
    size_t end = bins[bin].end;
    if (clears(&chord, first, end)) advance(&chord, bins[bin].total, end);
    else if (run->tied) advance_tie_blocks(&chord, first, end);
    else advance_untied(&chord, first, end);
  }
  if (chord.pool.weight > 0) push(run, chord.pool, first);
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
  tails[0] = tails[1] = (Tail){0, 0, 0};
  for (size_t pool = 0; pool < run->pools && run->mean[pool] <= low; pool++) {
    tails[0].weight += pool_mass(run, pool);
    tails[0].excess += pool_mass(run, pool) * (low - run->mean[pool]);
  }
  for (size_t pool = run->pools; pool-- > 0 && run->mean[pool] >= high;) {
    tails[1].weight += pool_mass(run, pool);
    tails[1].excess += pool_mass(run, pool) * (run->mean[pool] - high);
  }
}

static double clip(double value, double low, double high) { return MIN(MAX(value, low), high); }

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
