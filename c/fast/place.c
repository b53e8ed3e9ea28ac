// An object starts at a near landmark, but raised into the extra dimension so that it can pass
// others, and is lowered as it moves. Two or three epochs over all landmarks follow. From the
// second, the gradient noise is reduced as in SAGA (Defazio, Bach and Lacoste-Julien 2014): a step
// is the mean of all tiles' last gradients, plus a share of the change in the current tile's.
#include "fast/place.h"

#include <math.h>
#include <string.h>

enum { NEAREST_OF = 128, LOWERING_STEPS = 64, MOST_FOR_THREE_EPOCHS = 50000 };
#define HEIGHT 0.4 // of a typical dissimilarity, as are the next two
#define NEAR 0.1
#define FROM_DUPLICATE 0.03
#define LOWERING_RATE 0.4F
#define FIRST_RATE 0.3F // learning rates of an epoch
#define LAST_RATE 0.1F
#define FRESH_SHARE 0.5F // of the change in a tile's gradient

typedef struct {
  const Map *map;
  const Measured *block;
  float *x, *neg_grad; // [ndim + 1][BLOCK_SIZE]
  float *mean, *last;  // the mean over the tiles of their last neg_grad, and each tile's own
  float preconditioner[BLOCK_SIZE], misfit[BLOCK_SIZE];
  int from[BLOCK_SIZE];       // the landmark at which each begins
  bool on_map[BLOCK_SIZE];    // it is so near that landmark that it is not raised
  bool duplicate[BLOCK_SIZE]; // it is nearly equal to that landmark
} MovingBlock;

static void set_preconditioners(MovingBlock *new) {
  const Landmarks *landmarks = new->map->landmarks;
  const float *weight = new->block->weight;
  float total[BLOCK_SIZE] = {0}, most[BLOCK_SIZE] = {0};
  for (int b = 0; weight && b < landmarks->blocks; b++) {
    float load[BLOCK_SIZE] = {0};
    for (int j = b * BLOCK_SIZE; j < (b + 1) * BLOCK_SIZE; j++)
      for (int k = 0; k < BLOCK_SIZE; k++)
        load[k] += landmarks->mass[j] * weight[j * BLOCK_SIZE + k];
    for (int k = 0; k < BLOCK_SIZE; k++) total[k] += load[k], most[k] = MAX(most[k], load[k]);
  }
  // There is no momentum to average the steps, so none may exceed its own tile's Guttman step.
  for (int k = 0; k < BLOCK_SIZE; k++)
    new->preconditioner[k] =
        !weight        ? 1.0F / BLOCK_SIZE
        : total[k] > 0 ? 1 / MAX(total[k] / (float)landmarks->blocks, most[k] * FIRST_RATE)
                       : 0;
}

// The first NEAREST_OF landmarks suffice, unless an object may be tied with them all.
static void find_nearest(const MovingBlock *new, int *nearest) {
  const Map *map = new->map;
  const float *delta = new->block->delta, *weight = new->block->weight;
  int count = map->lookup && map->lookup->high ? map->landmarks->count
                                               : MIN(NEAREST_OF, map->landmarks->count);
  float least[BLOCK_SIZE];
  for (int k = 0; k < BLOCK_SIZE; k++) least[k] = INFINITY;
  for (int j = 0; j < count; j++)
    for (int k = 0, at = j * BLOCK_SIZE; k < BLOCK_SIZE; k++, at++) {
      bool nearer = (delta[at] < least[k]) & (!weight || weight[at] > 0);
      least[k] = nearer ? delta[at] : least[k], nearest[k] = nearer ? j : nearest[k];
    }
}

// Landmarks, and objects equal to one, do not move: they only get a misfit. If the data give
// weights, equal objects may differ in those, and so do move. So does one that equals a held
// object, whose place need not be the best.
static void begin(MovingBlock *new, const Placing *placing) {
  const Map *map = new->map;
  const Measured *block = new->block;
  const FastProblem *fast = placing->measuring.fast;
  bool own_weights = fast->picking.weight_unit > 0;
  float near = (float)(NEAR * map->landmarks->spread);
  int *from = new->from;
  find_nearest(new, from);
  for (int k = 0; k < block->count; k++) {
    const float *delta = block->delta + k, *weight = block->weight ? block->weight + k : NULL;
    int object = block->objects[k], landmark = placing->landmark[object];
    Closest closest = landmark >= 0 ? (Closest){landmark, true}
                                    : find_closest(placing->alike, object, delta, weight);
    if (closest.equal || (closest.landmark >= 0 && delta[closest.landmark * BLOCK_SIZE] <
                                                       MIN(near, delta[from[k] * BLOCK_SIZE])))
      from[k] = closest.landmark;
    bool follows = !own_weights && !is_held(fast, map->landmarks->objects[from[k]]);
    if (landmark >= 0 || is_held(fast, object) || (closest.equal && follows))
      new->preconditioner[k] = 0;
    new->on_map[k] = delta[from[k] * BLOCK_SIZE] < near;
    new->duplicate[k] = follows && is_duplicate(map->landmarks, from[k], delta, weight);
  }
  for (int dim = 0; dim < map->ndim; dim++)
    for (int k = 0; k < BLOCK_SIZE; k++)
      new->x[dim * BLOCK_SIZE + k] = *map_at(map, map->x, from[k], dim);
  for (int k = 0; placing->equal && k < block->count; k++) {
    int equal = placing->equal[block->objects[k]];
    if (equal < 0 || new->preconditioner[k] == 0) continue;
    new->on_map[k] = true;
    for (int dim = 0; dim < map->ndim; dim++)
      new->x[dim * BLOCK_SIZE + k] = (float)held_coordinate(fast, equal, dim);
  }
}

// Keeps a near-duplicate close to its landmark. Where stress is flat, noise would carry it away.
static void stay_with_duplicate(const MovingBlock *new, int lane) {
  const Map *map = new->map;
  float *x = new->x + lane, square = 0, most = (float)(FROM_DUPLICATE * map->landmarks->spread);
  for (int dim = 0; dim < map->ndim; dim++) {
    float offset = x[dim * BLOCK_SIZE] - *map_at(map, map->x, new->from[lane], dim);
    square += offset * offset;
  }
  for (int dim = 0; square > most * most && dim < map->ndim; dim++) {
    float duplicate = *map_at(map, map->x, new->from[lane], dim);
    x[dim * BLOCK_SIZE] = duplicate + (x[dim * BLOCK_SIZE] - duplicate) * most / sqrtf(square);
  }
}

static Tile tile_with(MovingBlock *new, int b, int ndim) {
  const Map *map = new->map;
  const Measured *block = new->block;
  return (Tile){
      .ndim = ndim,
      .target = block->delta + b * TILE_SIZE,
      .weight = block->weight ? block->weight + b * TILE_SIZE : NULL,
      .lanes = {new->x, map->landmarks->mass, new->neg_grad},
      .rows = {map->x + (size_t)b * map->stride, map->landmarks->mass + b * BLOCK_SIZE, NULL},
      .misfit = new->misfit};
}

// All blocks take the tiles in the same order, so that equal objects end on the same point.
static int neg_grad_from(MovingBlock *new, int step, int ndim, TileKind kind) {
  const Lookup *lookup = new->map->lookup;
  _Alignas(64) float disparities[TILE_SIZE];
  int b = step % new->map->landmarks->blocks;
  Tile tile = tile_with(new, b, ndim);
  if (lookup && lookup->high) {
    kernel->look_up(lookup, &tile, disparities);
    tile.target = disparities;
  }
  kernel->tile(&tile, kind);
  return b;
}

static void move(const MovingBlock *new, float rate) {
  for (int at = 0; at < new->map->ndim * BLOCK_SIZE; at += BLOCK_SIZE) {
    float *restrict x = new->x + at;
    for (int k = 0; k < BLOCK_SIZE; k++)
      x[k] += rate * new->preconditioner[k] * new->neg_grad[at + k];
  }
}

static void reduce_variance(const MovingBlock *new, int b, bool smoothed) {
  float *restrict last = new->last + (size_t)b * new->map->stride, *restrict mean = new->mean;
  float *restrict neg_grad = new->neg_grad, share = 1 / (float)new->map->landmarks->blocks;
  for (int k = 0; k < new->map->ndim * BLOCK_SIZE; k++) {
    float change = smoothed ? neg_grad[k] - last[k] : neg_grad[k];
    last[k] = neg_grad[k];
    if (smoothed) neg_grad[k] = mean[k] + FRESH_SHARE * change;
    mean[k] += share * change;
  }
}

// One step for each tile. The last epoch is given `misfit`, and adds up each object's there.
static void run_epoch(MovingBlock *new, bool first, float *misfit) {
  int blocks = new->map->landmarks->blocks;
  for (int step = 0; step < blocks; step++) {
    reduce_variance(new,
                    neg_grad_from(new, step, new->map->ndim, misfit ? TILE_SCORED : TILE_ONE_SIDE),
                    !first);
    move(new, FIRST_RATE -
                  (first || misfit ? (FIRST_RATE - LAST_RATE) * (float)step / (float)blocks : 0));
    for (int k = 0; misfit && k < BLOCK_SIZE; k++) misfit[k] += new->misfit[k];
  }
}

static void lower_onto_map(MovingBlock *new) {
  const Map *map = new->map;
  float *height = new->x + map->ndim * BLOCK_SIZE, preconditioner[BLOCK_SIZE];
  memcpy(preconditioner, new->preconditioner, sizeof preconditioner);
  bool any = false;
  for (int k = 0; k < BLOCK_SIZE; k++)
    any |= (new->preconditioner[k] = new->on_map[k] ? 0 : preconditioner[k]) > 0;
  for (int done = 0; any && done < LOWERING_STEPS; done++) {
    for (int k = 0; k < BLOCK_SIZE; k++)
      height[k] = (float)(HEIGHT * map->landmarks->spread) * (float)(LOWERING_STEPS - done) /
                  (float)LOWERING_STEPS;
    neg_grad_from(new, done, map->ndim + 1, TILE_ONE_SIDE);
    move(new, LOWERING_RATE);
  }
  memcpy(new->preconditioner, preconditioner, sizeof preconditioner);
}

static void place_block(void *context, const Measured *block) {
  const Placing *placing = context;
  const Map *map = placing->map;
  int blocks = map->landmarks->blocks;
  size_t nobj = (size_t)placing->measuring.fast->nobj;
  MovingBlock new = {.map = map,
                     .block = block,
                     .x = block->spare,
                     .neg_grad = block->spare + map->stride,
                     .mean = block->spare + 2 * map->stride,
                     .last = block->spare + 3 * map->stride};
  memset(new.mean, 0, map->stride * sizeof(float));
  set_preconditioners(&new);
  begin(&new, placing);
  for (int b = 0; map->lookup && !map->lookup->high && b < blocks; b++) {
    Tile tile = tile_with(&new, b, map->ndim);
    kernel->look_up(map->lookup, &tile, block->delta + b * TILE_SIZE);
  }
  float misfit[BLOCK_SIZE] = {0};
  bool sampled = (size_t)map->landmarks->count < nobj;
  if (sampled) {
    lower_onto_map(&new);
    run_epoch(&new, true, NULL);
    if (nobj <= MOST_FOR_THREE_EPOCHS) run_epoch(&new, false, NULL);
  }
  run_epoch(&new, !sampled, misfit);
  for (int k = 0; k < block->count; k++) {
    if (new.duplicate[k]) stay_with_duplicate(&new, k);
    placing->misfit[block->objects[k]] = misfit[k];
    for (int dim = 0; dim < map->ndim; dim++)
      placing->x[(size_t)dim * nobj + (size_t)block->objects[k]] = new.x[dim * BLOCK_SIZE + k];
  }
}

bool placing_init(Placing *placing, Arena *arena, const FastProblem *fast) {
  const Map *map = placing->map;
  for (int i = 0; i < map->landmarks->count; i++) *map_at(map, map->x, i, map->ndim) = 0;
  placing->measuring = (Measuring){fast,
                                   map->landmarks->objects,
                                   map->landmarks->count,
                                   .new_only = true,
                                   .spare = 3 * map->stride + map->size,
                                   .visit = place_block,
                                   .context = placing};
  return measuring_init(&placing->measuring, arena);
}
