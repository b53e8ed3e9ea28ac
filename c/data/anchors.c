#include "data/anchors.h"

#include <math.h>
#include <stdlib.h>

#include "data/feature_anchors.h"
#include "data/feature_source.h"
#include "parallel/parallel.h"

enum { AHEAD = 2 };            // anchors whose stored pairs are being prefetched
enum { PICKED_ANCHORS = 256 }; // at a time, from a pair source
enum { PICKED = PICKED_ANCHORS * BLOCK_SIZE, PAIRS_PER_TASK = 4096 };

typedef struct {
  int object, index;
} Anchor;

struct Anchors {
  Picking picking;
  Anchor *rising;           // by object, which is how a triangle is laid out
  FeatureAnchors *measured; // or NULL
};

static int by_object(const void *a, const void *b) {
  return ((const Anchor *)a)->object - ((const Anchor *)b)->object;
}

Anchors *anchors_new(Arena *arena, Picking picking, const int *objects, int count) {
  Anchors *anchors = NEW(arena, Anchors, 1);
  const Measure *measure = measure_behind(picking.pairs);
  if (!anchors) return NULL;
  *anchors = (Anchors){picking, .rising = NEW(arena, Anchor, count)};
  if (!anchors->rising) return NULL;
  for (int k = 0; k < count; k++) anchors->rising[k] = (Anchor){objects[k], k};
  qsort(anchors->rising, (size_t)count, sizeof(Anchor), by_object);
  if (measure)
    anchors->measured =
        feature_anchors_new(arena, measure, picking.unit, picking.exact, objects, count);
  return failed(arena->error) ? NULL : anchors;
}

size_t anchors_work(const Anchors *anchors) {
  if (anchors->measured) return feature_anchors_work(anchors->measured);
  return anchors->picking.pairs->pair_source ? 3 * PICKED : 0;
}

bool prefers_order(const Pairs *pairs) { return pairs->pair_source && !measure_behind(pairs); }

// The objects that are measured, and where their values go. Spare lanes repeat the first object.
typedef struct {
  Picking picking;
  int count, objects[BLOCK_SIZE];
  float *delta, *weight;
} Lanes;

static void set_lanes(const Lanes *lanes, Anchor anchor, const double *delta,
                      const double *weight) {
  size_t at = (size_t)anchor.index * BLOCK_SIZE;
  double factor = 1 / lanes->picking.unit, weight_unit = lanes->picking.weight_unit;
  int present[BLOCK_SIZE];
  for (int lane = 0; lane < BLOCK_SIZE; lane++) {
    present[lane] = (lane < lanes->count) & (lanes->objects[lane] != anchor.object) &
                    !isnan(delta[lane]) & (weight[lane] > 0);
    float value = (float)(delta[lane] * factor);
    lanes->delta[at + lane] = present[lane] ? value : 0;
  }
  for (int lane = 0; lanes->weight && lane < BLOCK_SIZE; lane++)
    lanes->weight[at + lane] = present[lane] && weight_unit > 0
                                   ? (float)(weight[lane] / weight_unit)
                                   : (float)present[lane];
}

// The pair of a and b. If they are equal, any valid pair nearby, whose value is then discarded.
static Pair pair_near(int a, int b) {
  Pair pair = {MAX(a, b), MIN(a, b)};
  pair.i += pair.i == 0;
  pair.j -= pair.i == pair.j;
  return pair;
}

static void measure_stored(const Anchors *anchors, const Lanes *lanes, int end) {
  const Pairs pairs = *lanes->picking.pairs;
  const double *all_delta = stored_delta(&pairs), *all_weight = stored_weight(&pairs);
  size_t positions[AHEAD][BLOCK_SIZE];
  Anchor waiting[AHEAD];
  double delta[BLOCK_SIZE], weight[BLOCK_SIZE];
  for (int lane = 0; lane < BLOCK_SIZE; lane++) weight[lane] = 1;
  const Anchor *next = anchors->rising;
  for (int k = 0; k < end + AHEAD; k++) {
    size_t *at = positions[k % AHEAD];
    if (k >= AHEAD) {
      for (int lane = 0; lane < BLOCK_SIZE; lane++) delta[lane] = all_delta[at[lane]];
      for (int lane = 0; all_weight && lane < BLOCK_SIZE; lane++)
        weight[lane] = all_weight[at[lane]];
      set_lanes(lanes, waiting[k % AHEAD], delta, weight);
    }
    if (k >= end) continue;
    while (next->index >= end) next++;
    Anchor anchor = waiting[k % AHEAD] = *next++;
    for (int lane = 0; lane < BLOCK_SIZE; lane++)
      at[lane] = triangle_position(pairs.nobj, pair_near(lanes->objects[lane], anchor.object));
    for (int lane = 0; lane < BLOCK_SIZE; lane++) __builtin_prefetch(all_delta + at[lane]);
  }
}

static void measure_for_source(const Anchors *anchors, const Lanes *lanes, int end, double *work) {
  double *delta = work, *weight = work + PICKED;
  Pair *list = (Pair *)(weight + PICKED);
  const Anchor *next = anchors->rising;
  for (int done = 0; done < end; done += PICKED_ANCHORS) {
    size_t count = (size_t)MIN(PICKED_ANCHORS, end - done);
    Anchor taken[PICKED_ANCHORS];
    for (size_t k = 0; k < count; k++) {
      while (next->index >= end) next++;
      taken[k] = *next++;
      for (int lane = 0; lane < BLOCK_SIZE; lane++)
        list[k * BLOCK_SIZE + lane] = pair_near(lanes->objects[lane], taken[k].object);
    }
    pairs_pick(lanes->picking.pairs, list, count * BLOCK_SIZE, delta, weight);
    for (size_t k = 0; k < count; k++)
      set_lanes(lanes, taken[k], delta + k * BLOCK_SIZE, weight + k * BLOCK_SIZE);
  }
}

static bool is_sound(const Pairs *pairs, Error *error) {
  return !pairs->pair_source || !failed(pairs->pair_source->error) ||
         fail(error, "%s", pairs->pair_source->error->message);
}

bool anchors_measure(const Anchors *anchors, const int *objects, int count, int end, float *delta,
                     float *weight, double *work, Error *error) {
  if (anchors->measured) {
    feature_anchors_measure(anchors->measured, objects, count, end, delta, weight, work);
    return true;
  }
  Lanes lanes = {anchors->picking, count, .delta = delta, .weight = weight};
  for (int lane = 0; lane < BLOCK_SIZE; lane++)
    lanes.objects[lane] = objects[lane < count ? lane : 0];
  if (lanes.picking.pairs->pair_source) measure_for_source(anchors, &lanes, end, work);
  else measure_stored(anchors, &lanes, end);
  return is_sound(lanes.picking.pairs, error);
}

typedef struct {
  const Pairs *pairs;
  const Pair *list;
  size_t count;
  double *delta, *weight;
} Picks;

static void pick_some(void *context, int task) {
  const Picks *picks = context;
  size_t first = (size_t)task * PAIRS_PER_TASK, count = MIN(PAIRS_PER_TASK, picks->count - first);
  double unused[PAIRS_PER_TASK], *delta = picks->delta + first;
  double *weight = picks->pairs->weight ? picks->weight + first : unused;
  pairs_pick(picks->pairs, picks->list + first, count, delta, weight);
  for (size_t k = 0; k < count; k++)
    if (!(weight[k] > 0)) delta[k] = NAN;
}

bool pick_pairs(const Pairs *pairs, const Pair *list, size_t count, double *delta, double *weight,
                Error *error) {
  Picks picks = {.pairs = pairs, .list = list, .count = count};
  picks.delta = delta, picks.weight = weight;
  parallel_for((int)((count + PAIRS_PER_TASK - 1) / PAIRS_PER_TASK), pick_some, &picks);
  return is_sound(pairs, error);
}
