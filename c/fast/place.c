// An object starts above the nearest of some core objects, and comes down as it moves: from up
// there it can pass others. Then it sweeps the whole core. From the second sweep on, a step follows
// the mean of the pulls that each tile last had, which takes most of the noise out of it.
#include "fast/place.h"

#include <math.h>
#include <string.h>

enum { NEAREST_OF = 128, LANDING_STEPS = 64, MOST_FOR_THREE_SWEEPS = 50000 };
#define HEIGHT 0.4 // of a typical dissimilarity, as are the next two
#define NEAR 0.1
#define FROM_DUPLICATE 0.03
#define LANDING_RATE 0.4F
#define FIRST_RATE 0.3F // of a sweep
#define LAST_RATE 0.1F
#define FRESH_SHARE 0.5F // of a tile's change of pull, beside the mean

typedef struct {
  const Map *map;
  const Measured *block;
  float *x, *neg_grad; // [ndim + 1][BLOCK_SIZE]
  float *mean, *last;  // the same, and the same for each tile
  float preconditioner[BLOCK_SIZE], misfit[BLOCK_SIZE];
  int from[BLOCK_SIZE];       // the object of the core at which each begins
  bool landed[BLOCK_SIZE];    // it is so near that one that it begins on the map
  bool duplicate[BLOCK_SIZE]; // it is nearly equal to that one
} Newcomers;

static void set_gains(Newcomers *new) {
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
  // Without momentum, no tile may move an object by more than its own plain step.
  for (int k = 0; k < BLOCK_SIZE; k++)
    new->preconditioner[k] =
        !weight        ? 1.0F / BLOCK_SIZE
        : total[k] > 0 ? 1 / MAX(total[k] / (float)landmarks->blocks, most[k] * FIRST_RATE)
                       : 0;
}

// Where ties are large, the first few of the core may all be tied with an object.
static void find_nearest(const Newcomers *new, int *nearest) {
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

// Objects of the core and their equals stay where they are, and are only scored. Weights of their
// own would make equals differ.
static void begin(Newcomers *new, const Placing *placing) {
  const Map *map = new->map;
  const Measured *block = new->block;
  bool own_weights = placing->measuring.fast->picking.weight_unit > 0;
  float near = (float)(NEAR * map->landmarks->spread);
  int *from = new->from;
  find_nearest(new, from);
  for (int k = 0; k < block->count; k++) {
    const float *delta = block->delta + k, *weight = block->weight ? block->weight + k : NULL;
    int object = block->objects[k], place = placing->place[object];
    Likest likest =
        place >= 0 ? (Likest){place, true} : find_likest(placing->alike, object, delta, weight);
    if (likest.equal || (likest.place >= 0 &&
                         delta[likest.place * BLOCK_SIZE] < MIN(near, delta[from[k] * BLOCK_SIZE])))
      from[k] = likest.place;
    if (place >= 0 || (likest.equal && !own_weights)) new->preconditioner[k] = 0;
    new->landed[k] = delta[from[k] * BLOCK_SIZE] < near;
    new->duplicate[k] = !own_weights && is_duplicate(map->landmarks, from[k], delta, weight);
  }
  for (int dim = 0; dim < map->ndim; dim++)
    for (int k = 0; k < BLOCK_SIZE; k++)
      new->x[dim * BLOCK_SIZE + k] = *map_at(map, map->x, from[k], dim);
}

// Where an object's stress is nearly level, noise would carry it far from its twin in the core.
static void stay_with_duplicate(const Newcomers *new, int lane) {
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

static Tile tile_with(Newcomers *new, int b, int ndim) {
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

// All blocks take the tiles in one order, so that equal objects get the same noise and the same
// place.
static int neg_grad_from(Newcomers *new, int step, int ndim, TileKind kind) {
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

static void move(const Newcomers *new, float rate) {
  for (int at = 0; at < new->map->ndim * BLOCK_SIZE; at += BLOCK_SIZE) {
    float *restrict x = new->x + at;
    for (int k = 0; k < BLOCK_SIZE; k++)
      x[k] += rate * new->preconditioner[k] * new->neg_grad[at + k];
  }
}

static void remember(const Newcomers *new, int b, bool smoothed) {
  float *restrict last = new->last + (size_t)b * new->map->stride, *restrict mean = new->mean;
  float *restrict neg_grad = new->neg_grad, share = 1 / (float)new->map->landmarks->blocks;
  for (int k = 0; k < new->map->ndim * BLOCK_SIZE; k++) {
    float change = smoothed ? neg_grad[k] - last[k] : neg_grad[k];
    last[k] = neg_grad[k];
    if (smoothed) neg_grad[k] = mean[k] + FRESH_SHARE * change;
    mean[k] += share * change;
  }
}

// The last sweep also adds up each object's misfit.
static void sweep(Newcomers *new, bool first, float *misfit) {
  int blocks = new->map->landmarks->blocks;
  for (int step = 0; step < blocks; step++) {
    remember(new, neg_grad_from(new, step, new->map->ndim, misfit ? TILE_SCORED : TILE_ONE_SIDE),
             !first);
    move(new, FIRST_RATE -
                  (first || misfit ? (FIRST_RATE - LAST_RATE) * (float)step / (float)blocks : 0));
    for (int k = 0; misfit && k < BLOCK_SIZE; k++) misfit[k] += new->misfit[k];
  }
}

static void land(Newcomers *new) {
  const Map *map = new->map;
  float *height = new->x + map->ndim * BLOCK_SIZE, preconditioner[BLOCK_SIZE];
  memcpy(preconditioner, new->preconditioner, sizeof preconditioner);
  bool any = false;
  for (int k = 0; k < BLOCK_SIZE; k++)
    any |= (new->preconditioner[k] = new->landed[k] ? 0 : preconditioner[k]) > 0;
  for (int done = 0; any && done < LANDING_STEPS; done++) {
    for (int k = 0; k < BLOCK_SIZE; k++)
      height[k] = (float)(HEIGHT * map->landmarks->spread) * (float)(LANDING_STEPS - done) /
                  (float)LANDING_STEPS;
    neg_grad_from(new, done, map->ndim + 1, TILE_ONE_SIDE);
    move(new, LANDING_RATE);
  }
  memcpy(new->preconditioner, preconditioner, sizeof preconditioner);
}

static void place_block(void *context, const Measured *block) {
  const Placing *placing = context;
  const Map *map = placing->map;
  int blocks = map->landmarks->blocks;
  size_t nobj = (size_t)placing->measuring.fast->nobj;
  Newcomers new = {.map = map,
                   .block = block,
                   .x = block->spare,
                   .neg_grad = block->spare + map->stride,
                   .mean = block->spare + 2 * map->stride,
                   .last = block->spare + 3 * map->stride};
  memset(new.mean, 0, map->stride * sizeof(float));
  set_gains(&new);
  begin(&new, placing);
  for (int b = 0; map->lookup && !map->lookup->high && b < blocks; b++) {
    Tile tile = tile_with(&new, b, map->ndim);
    kernel->look_up(map->lookup, &tile, block->delta + b * TILE_SIZE);
  }
  float misfit[BLOCK_SIZE] = {0};
  bool moving = (size_t)map->landmarks->count < nobj;
  if (moving) {
    land(&new);
    sweep(&new, true, NULL);
    if (nobj <= MOST_FOR_THREE_SWEEPS) sweep(&new, false, NULL);
  }
  sweep(&new, !moving, misfit);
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
                                   .spare = 3 * map->stride + map->size,
                                   .visit = place_block,
                                   .context = placing};
  return measuring_init(&placing->measuring, arena);
}
