#include "fast/held.h"

#include <math.h>

#include "data/curve.h"
#include "fast/disparity_table.h"
#include "pairs/ties.h"
#include "start/place_point.h"

enum { STARTING_ANCHORS = 96, SCORING_ANCHORS = 128 };
#define ROUNDED_ZERO 1e-6 // in picking.unit

HeldMap *held_map_new(Arena *arena, const FastProblem *fast, const bool *held, const double *given,
                      Curve curve) {
  size_t nobj = (size_t)fast->nobj, ndim = (size_t)fast->ndim;
  HeldMap *map = NEW(arena, HeldMap, 1);
  double *origin = NEW(arena, double, ndim), sums[2] = {!curve.count, !curve.count};
  if (!origin) return NULL;
  for (size_t k = 0; k < curve.count; k++) sums[0] += curve.dhat[k], sums[1] += curve.delta[k];
  *map = (HeldMap){held, .given = given, .origin = origin, .curve = curve,
                   .unit = fast->picking.unit * (sums[0] / sums[1])};
  for (size_t i = 0; i < nobj; i++) map->count += held[i];
  for (size_t k = 0; k < nobj * ndim; k++)
    if (held[k % nobj]) origin[k / nobj] += given[k] / map->count;
  if (map->unit > 0 && map->unit < INFINITY) return map;
  fail(arena->error, "its transformation is damaged; run that analysis again");
  return NULL;
}

double held_target(const FastProblem *fast, double delta) {
  const HeldMap *held = fast->held;
  if (held->curve.count < 2) return delta;
  return fmax(0, on_curve(held->curve, delta * fast->picking.unit)) / held->unit;
}

// Equal objects have the same pilot_key.
static bool match_equals(const FastProblem *fast, Pilot pilot, int *equal, Arena *arena) {
  const bool *held = fast->held->held;
  size_t nobj = (size_t)fast->nobj, count = 0, most = nobj - (size_t)fast->held->count;
  Keyed order;
  Pair *list = NEW(arena, Pair, most);
  double *delta = NEW(arena, double, 2 * most);
  if (!keyed_new(arena, nobj, &order) || !sort_by_pilot(pilot, fast->nobj, order, arena->error))
    return false;
  for (size_t first = 0, end = 0; first < nobj; first = end) {
    int other = -1;
    for (; end < nobj && order.key[end] == order.key[first]; end++)
      if (held[order.position[end]]) other = (int)order.position[end];
    for (size_t k = first; other >= 0 && k < end; k++)
      if (!held[order.position[k]]) list[count++] = pair_of((int)order.position[k], other);
  }
  if (!pick_pairs(fast->picking.pairs, list, count, delta, delta + most, arena->error))
    return false;
  for (size_t k = 0; k < count; k++) {
    int other = held[list[k].i] ? list[k].i : list[k].j;
    if (delta[k] <= ROUNDED_ZERO * fast->picking.unit) equal[list[k].i + list[k].j - other] = other;
  }
  return true;
}

int *find_equal_held(Arena *arena, const FastProblem *fast, Pilot pilot) {
  int *equal = NEW(arena, int, fast->nobj);
  if (!equal) return NULL;
  for (int i = 0; i < fast->nobj; i++) equal[i] = -1;
  Arena scratch = {.error = arena->error};
  bool matched = match_equals(fast, pilot, equal, &scratch);
  arena_free(&scratch);
  return matched ? equal : NULL;
}

// The pairs of an open tie need only be as far apart as the longest of the others.
static bool tabulate_curve(Map *map, Arena *arena, const FastProblem *fast, Pilot pilot) {
  Curve curve = fast->held->curve;
  double unit = fast->picking.unit, top = curve.delta[curve.count - 1] / unit, most = top;
  for (int i = 0; i < fast->nobj; i++) most = MAX(most, pilot.mean_delta[i]);
  double least = MAX(curve.delta[0] / 4, curve.delta[curve.count / 2] / 128) / unit;
  Lookup *lookup = NEW(arena, Lookup, 1);
  float *low = NEW(arena, float, TABLE_BINS), *high = NEW(arena, float, TABLE_BINS);
  if (!high) return false;
  *lookup = lookup_between((float)least, (float)(3 * most));
  lookup->low = low, lookup->scale = 1, map->lookup = lookup;
  for (int bin = 0; bin < TABLE_BINS; bin++)
    low[bin] = high[bin] = (float)held_target(fast, middle_of_bin(lookup, bin));
  if (!has_open_tie(curve)) return true;
  for (int side = -1; side <= 1; side += 2) {
    int bin = bin_of(lookup, (float)(top * (1 + side * SINGLE_ROUNDING)));
    low[bin] = (float)(curve.dhat[curve.count - 2] / fast->held->unit), high[bin] = INFINITY;
  }
  lookup->high = high;
  return true;
}

bool hold_landmarks(Map *map, Landmarks *landmarks, Arena *arena, const FastProblem *fast,
                    Pilot pilot) {
  for (int k = 0; k < landmarks->count; k++)
    if (is_held(fast, landmarks->objects[k])) landmarks->preconditioner[k] = 0;
  return fast->held->curve.count < 2 || tabulate_curve(map, arena, fast, pilot);
}

static void take_anchors(PointFit *point_fit, const Map *map, const FastProblem *fast, int landmark,
                         bool untied_only) {
  const Landmarks *landmarks = map->landmarks;
  point_fit->count = 0;
  for (int k = 0; k < landmarks->count && point_fit->count < STARTING_ANCHORS; k++) {
    if (!is_held(fast, landmarks->objects[k])) continue;
    size_t pair = landmark_pair(landmark, k);
    double delta = landmarks->delta[pair], w = landmarks->weight ? landmarks->weight[pair] : 1;
    if (w == 0 || (untied_only && is_in_last_tie(fast->held->curve, delta * fast->picking.unit)))
      continue;
    double *anchor = point_anchor(point_fit, point_fit->count++);
    anchor[ANCHOR_DELTA] = held_target(fast, delta), anchor[ANCHOR_WEIGHT] = w * landmarks->mass[k];
    for (int dim = 0; dim < map->ndim; dim++)
      anchor[ANCHOR_POINT + dim] = *map_at(map, map->x, k, dim);
  }
}

bool arrange_around_held(Map *map, const FastProblem *fast, const int *equal, Error *error) {
  const Landmarks *landmarks = map->landmarks;
  bool open = has_open_tie(fast->held->curve);
  for (int k = 0; k < landmarks->count; k++) {
    int object = landmarks->objects[k], place = is_held(fast, object) ? object : equal[object];
    for (int dim = 0; place >= 0 && dim < map->ndim; dim++)
      *map_at(map, map->x, k, dim) = (float)held_coordinate(fast, place, dim);
  }
  Arena arena = {.error = error};
  PointFit point_fit;
  bool going = point_fit_init(&point_fit, &arena, STARTING_ANCHORS, map->ndim, false);
  for (int k = 0; going && k < landmarks->count; k++) {
    if (is_held(fast, landmarks->objects[k]) || equal[landmarks->objects[k]] >= 0) continue;
    take_anchors(&point_fit, map, fast, k, open);
    if (open && point_fit.count < UNTIED_PER_DIMENSION * map->ndim)
      take_anchors(&point_fit, map, fast, k, false);
    if (point_fit.count) place_point(&point_fit);
    for (int dim = 0; dim < map->ndim; dim++)
      *map_at(map, map->x, k, dim) = point_fit.count ? (float)point_fit.best[dim] : 0;
    going = !should_abandon(fast->observer);
  }
  arena_free(&arena);
  return going;
}

// Arrays are as in a Map. The last block is filled up with anchors of mass 0.
typedef struct {
  const Map *map;
  const FastProblem *fast;
  int count, objects[SCORING_ANCHORS];
  float mass[SCORING_ANCHORS], *x, *misfit;
} Scoring;

static void score_block(void *context, const Measured *block) {
  const Scoring *scoring = context;
  const Map *map = scoring->map;
  _Alignas(64) float disparities[TILE_SIZE];
  float *x = block->spare, misfit[BLOCK_SIZE], total[BLOCK_SIZE] = {0};
  for (int dim = 0; dim < map->ndim; dim++)
    for (int k = 0; k < BLOCK_SIZE; k++)
      x[dim * BLOCK_SIZE + k] =
          (float)held_coordinate(scoring->fast, block->objects[MIN(k, block->count - 1)], dim);
  for (int b = 0; b * BLOCK_SIZE < scoring->count; b++) {
    Tile tile = {
        .ndim = map->ndim,
        .target = block->delta + b * TILE_SIZE,
        .weight = block->weight ? block->weight + b * TILE_SIZE : NULL,
        .lanes = {x, scoring->mass, x + map->stride},
        .rows = {scoring->x + (size_t)b * map->stride, scoring->mass + b * BLOCK_SIZE, NULL},
        .misfit = misfit};
    if (map->lookup) kernel->look_up(map->lookup, &tile, disparities), tile.target = disparities;
    kernel->tile(&tile, TILE_SCORED);
    for (int k = 0; k < BLOCK_SIZE; k++) total[k] += misfit[k];
  }
  for (int k = 0; k < block->count; k++)
    if (is_held(scoring->fast, block->objects[k])) scoring->misfit[block->objects[k]] = total[k];
}

bool score_held(const Map *map, const FastProblem *fast, float *misfit, Error *error) {
  const Landmarks *landmarks = map->landmarks;
  Arena arena = {.error = error};
  Scoring scoring = {
      map, fast, .misfit = misfit,
      .x = (float *)arena_aligned(&arena, map->stride * SCORING_ANCHORS / BLOCK_SIZE / 2)};
  double all = 0, taken = 0;
  for (int k = 0; scoring.x && k < landmarks->count; k++) {
    if (is_held(fast, landmarks->objects[k])) continue;
    all += landmarks->mass[k];
    if (scoring.count == SCORING_ANCHORS) continue;
    for (int dim = 0; dim < map->ndim; dim++)
      *map_at(map, scoring.x, scoring.count, dim) = *map_at(map, map->x, k, dim);
    scoring.objects[scoring.count] = landmarks->objects[k];
    taken += scoring.mass[scoring.count++] = landmarks->mass[k];
  }
  for (int k = 0; k < scoring.count; k++) scoring.mass[k] *= (float)(all / taken);
  Measuring measuring = {fast,
                         scoring.objects,
                         scoring.count,
                         .spare = 2 * map->stride,
                         .visit = score_block,
                         .context = &scoring};
  bool done = scoring.x && measuring_init(&measuring, &arena) &&
              measure_shared_blocks(&measuring, 0, (fast->nobj + BLOCK_SIZE - 1) / BLOCK_SIZE,
                                    &(Filled){misfit, sizeof *misfit}, 1, error);
  arena_free(&arena);
  return done;
}
