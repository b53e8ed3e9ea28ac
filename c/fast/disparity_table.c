#include "fast/disparity_table.h"

#include <math.h>
#include <string.h>

#include "base/linalg.h"
#include "fit/spline.h"
#include "monotone/monotone.h"
#include "monotone/sorted_pairs.h"
#include "pairs/ties.h"
#include "parallel/sort.h"

enum { KNOTS = 128, LARGE_TIE = 100 }; // a large tie has 1 / LARGE_TIE of the pairs

typedef struct {
  const PairSample *sample;
  const Map *map;
  double *distance, *fit;
  Monotone monotone;
  Spline *spline; // or NULL, for the monotone regression
} Regression;

struct DisparityTable {
  Regression regressions[2];
  Lookup lookup;
  float to_data_scale; // the factor that disparity_table_restore_size applies
  float low[TABLE_BINS], high[TABLE_BINS];
};

static void describe_sample(PairSample *sample, const Landmarks *landmarks, Keyed sorted,
                            bool primary) {
  join_ties(sorted.key, sample->count, SINGLE_ROUNDING);
  for (size_t k = 0; k < sample->count; k++) {
    int i = (int)(sorted.position[k] >> 16), j = (int)(sorted.position[k] & 0xffff);
    double delta = value_of(sorted.key[k]), w = landmarks->mass[i] * landmarks->mass[j];
    if (landmarks->weight) w *= landmarks->weight[landmark_pair(i, j)];
    if (sample->weight) sample->weight[k] = w;
    sample->delta[k] = (float)delta;
    sample->tied[k] = k && sorted.key[k] == sorted.key[k - 1];
    sample->norm += w * delta * delta;
  }
  for (size_t first = 0, end; primary && first < sample->count; first = end) {
    end = tie_end(sample->tied, first, sample->count);
    sample->clipped |= (end - first) * LARGE_TIE >= sample->count;
    sample->capped = (double)(end - first) / (double)sample->count;
  }
}

bool pair_sample_init(PairSample *sample, Arena *arena, const Landmarks *landmarks, size_t count,
                      bool primary, Random random) {
  Keyed sorted;
  bool even = !landmarks->weight;
  for (int i = 0; i < landmarks->count; i++) even &= landmarks->mass[i] == 1;
  *sample = (PairSample){.delta = NEW(arena, float, count),
                         .weight = even ? NULL : NEW(arena, double, count),
                         .tied = NEW(arena, uint8_t, count + 1)};
  if (!keyed_new(arena, count, &sorted)) return false;
  // Each draw takes a row of a tile, which is in one or two cache lines.
  for (size_t draws = 0; sample->count + BLOCK_SIZE / 4 <= count && draws < 4 * count; draws++) {
    int first = (int)random_below(&random, (size_t)landmarks->count) & -(BLOCK_SIZE / 4);
    int j = (int)random_below(&random, (size_t)landmarks->count);
    for (int i = MAX(first, j + 1); i < MIN(first + BLOCK_SIZE / 4, landmarks->count); i++) {
      if (landmarks->weight && landmarks->weight[landmark_pair(i, j)] == 0) continue;
      sorted.key[sample->count] = key_of(landmarks->delta[landmark_pair(i, j)]);
      sorted.position[sample->count++] = (uint32_t)i << 16 | (uint32_t)j;
    }
  }
  if (!sample->count)
    return fail(arena->error, "too few pairs are present for --fast; leave it out");
  if (!sort_keyed(arena->error, sorted, sample->count)) return false;
  describe_sample(sample, landmarks, sorted, primary);
  sample->ends = sorted.position;
  arena_release(arena, sorted.key);
  return true;
}

static void measure(void *context, size_t first, size_t end) {
  const Regression *regression = context;
  const Map *map = regression->map;
  for (size_t k = first; k < end; k++) {
    uint32_t ends = regression->sample->ends[k];
    const float *a = map_at(map, map->x, (int)(ends >> 16), 0),
                *b = map_at(map, map->x, (int)(ends & 0xffff), 0);
    float square = 0;
    for (int at = 0; at < map->active * BLOCK_SIZE; at += BLOCK_SIZE)
      square += (a[at] - b[at]) * (a[at] - b[at]);
    regression->distance[k] = sqrtf(square);
  }
}

static bool spline_regression_init(Regression *regression, Arena *arena) {
  const PairSample *sample = regression->sample;
  double *delta = NEW(arena, double, sample->count);
  if (!delta) return false;
  for (size_t k = 0; k < sample->count; k++) delta[k] = sample->delta[k];
  regression->spline = spline_new(arena, sample->spline,
                                  (SplinePairs){sample->count, delta, sample->weight, sample->tied,
                                                MIN(sample->least, delta[0]), regression->distance,
                                                regression->fit, measure, regression});
  return regression->spline != NULL;
}

static bool regression_init(Regression *regression, Arena *arena, const Map *map,
                            const PairSample *sample, bool clipped) {
  *regression =
      (Regression){.sample = sample, .map = map, .distance = arena_aligned(arena, sample->count)};
  if (!(regression->fit = arena_aligned(arena, sample->count))) return false;
  if (sample->spline) return spline_regression_init(regression, arena);
  regression->monotone = (Monotone){.count = sample->count,
                                    .tied = sample->tied,
                                    .ties = clipped ? TIES_PRIMARY : TIES_SECONDARY,
                                    .value = regression->distance,
                                    .weight = sample->weight,
                                    .fit = regression->fit,
                                    .produce = measure,
                                    .context = regression};
  return monotone_init(&regression->monotone, arena);
}

static int32_t bits_of(float value) {
  int32_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

Lookup lookup_between(float low, float high) {
  Lookup lookup = {bits_of(low), .last = bits_of(high)};
  while ((lookup.last - lookup.first) >> lookup.shift >= TABLE_BINS - 4) lookup.shift++;
  // Bin 0 is for values below the range, and the largest value lies in the middle of its bin.
  int32_t half = (1 << lookup.shift) / 2, bins = ((lookup.last - lookup.first) >> lookup.shift) + 2;
  lookup.first = MAX(0, lookup.last - half - (bins << lookup.shift));
  return lookup;
}

int bin_of(const Lookup *lookup, float delta) {
  return (MIN(lookup->last, MAX(lookup->first, bits_of(delta))) - lookup->first) >> lookup->shift;
}

float middle_of_bin(const Lookup *lookup, int bin) {
  int32_t bits =
      (int32_t)MIN(lookup->last, lookup->first + ((2 * (int64_t)bin + 1) << lookup->shift) / 2);
  float value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

bool disparity_table_init(Map *map, Arena *arena, const PairSample *small,
                          const PairSample *large) {
  DisparityTable *table = map->table = NEW(arena, DisparityTable, 1);
  if (!table) return false;
  const PairSample *range = large ? large : small;
  size_t lowest = range->count / 2000; // a few tiny values would make all bins wider
  while (lowest + 1 < range->count && range->delta[lowest] == 0) lowest++;
  float low = range->delta[lowest], high = range->delta[range->count - 1];
  if (range->spline) // it goes on beyond the sample
    high += high - low, low = (float)MIN(low, MAX(range->least, low / 4));
  table->lookup = lookup_between(low, high);
  table->lookup.low = table->low, table->lookup.high = range->clipped ? table->high : NULL;
  map->lookup = &table->lookup, table->to_data_scale = 1;
  return regression_init(&table->regressions[0], arena, map, small, range->clipped) &&
         (!large || regression_init(&table->regressions[1], arena, map, large, range->clipped));
}

typedef struct {
  int bin;
  double low, high;
} Knot;

// The table is linear between knots, each the mean of a run of sorted pairs. A large tie is a run
// of its own. Other runs are equally long, but shorter in the tails.
static size_t knot_end(const PairSample *sample, size_t first) {
  size_t count = sample->count, size = MIN(count / KNOTS, MIN(first, (count - first) / 2)) + 1;
  size_t last = first + MIN(size, count - first) - 1, end = tie_end(sample->tied, last, count);
  if ((end - last) * LARGE_TIE < count / 8) return end;
  while (last > first && sample->tied[last]) last--;
  return last > first ? last : end;
}

static Knot knot_of(const DisparityTable *table, const Regression *regression, size_t first,
                    size_t end) {
  const PairSample *sample = regression->sample;
  const Lookup *lookup = &table->lookup;
  const double *fit = regression->fit;
  Total total =
      kernel->total(fit + first, sample->weight ? sample->weight + first : NULL, end - first);
  Knot knot = {bin_of(lookup, sample->delta[(first + end) / 2]), total.sum / total.weight,
               total.sum / total.weight};
  if (!lookup->high || sample->delta[first] != sample->delta[end - 1]) return knot;
  for (size_t k = first; k < end; k++)
    knot.low = MIN(knot.low, fit[k]), knot.high = MAX(knot.high, fit[k]);
  return knot;
}

static void fill_table(DisparityTable *table, const Regression *regression) {
  const PairSample *sample = regression->sample;
  Knot before = {-1, 0, 0}, knot = before;
  double scale = table->lookup.high ? 1 : table->lookup.scale;
  for (size_t first = 0, end; first < sample->count; first = end, before = knot) {
    end = knot_end(sample, first);
    knot = knot_of(table, regression, first, end);
    double from = first ? before.high : knot.low,
           slope = (knot.low - from) / MAX(1, knot.bin - before.bin);
    for (int bin = before.bin + 1; bin <= knot.bin; bin++)
      table->low[bin] = table->high[bin] = (float)(scale * (from + slope * (bin - before.bin)));
    table->high[knot.bin] = (float)(scale * knot.high);
    if (!table->lookup.high) table->low[knot.bin] = table->high[knot.bin];
  }
  for (int bin = knot.bin + 1; bin < TABLE_BINS; bin++)
    table->low[bin] = table->high[bin] = table->high[knot.bin];
}

double disparity_table_refit(Map *map, bool large) {
  DisparityTable *table = map->table;
  Regression *regression = &table->regressions[large];
  Monotone *monotone = &regression->monotone;
  // No warm start, so that the table depends on the map alone.
  zero_doubles(monotone->bounds.at, (size_t)monotone->bounds.count);
  double squares = regression->spline ? spline_fit(regression->spline) : monotone_fit(monotone),
         distances = 0;
  if (!(squares > 0)) return 1;
  for (size_t k = 0; k < regression->sample->count; k++)
    distances += weight_at(regression->sample->weight, k) * regression->distance[k] *
                 regression->distance[k];
  // Clipped disparities follow the distances, so hardly anything fixes the map's size. They get the
  // scale at which a step neither grows nor shrinks the map; with any other, its size oscillates.
  double to_norm = sqrt(regression->sample->norm / squares);
  table->lookup.scale = (float)(table->lookup.high ? distances / squares : to_norm);
  table->to_data_scale = (float)to_norm / table->lookup.scale;
  for (int bin = 0; regression->spline && bin < TABLE_BINS; bin++)
    table->low[bin] =
        (float)(to_norm * spline_at(regression->spline, middle_of_bin(&table->lookup, bin)));
  if (!regression->spline) fill_table(table, regression);
  return 1 - squares / distances;
}

void disparity_table_restore_size(Map *map) {
  DisparityTable *table = map->table;
  if (!table->lookup.high) return;
  for (size_t k = 0; k < map->size; k++) map->x[k] *= table->to_data_scale;
  for (int bin = 0; bin < TABLE_BINS; bin++)
    table->low[bin] *= table->to_data_scale, table->high[bin] *= table->to_data_scale;
  table->to_data_scale = 1;
}
