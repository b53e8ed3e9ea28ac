#include "fast/sgd.h"

#include <math.h>
#include <string.h>

#include "fast/disparity_table.h"
#include "parallel/parallel.h"

#define MOMENTUM 0.95F
#define LAST_PENALTY 0.35
#define HEIGHT 0.2
enum { MOST_IN_GROUP = 8, LEAST_GROUPS = 8, ROUNDS_PER_REFIT = 48 };

// The blocks are split into groups, which are paired in a round robin. A task takes the tiles
// between two paired groups, so no two tasks move the same landmark.
typedef struct {
  Map *map;
  int size, groups, turn;
  float rate, penalty;
} RoundRobin;

static void move_block(const RoundRobin *robin, int block) {
  const Map *map = robin->map;
  const float *preconditioner = map->landmarks->preconditioner + block * BLOCK_SIZE;
  float rate = (1 - MOMENTUM) * robin->rate;
  for (int dim = 0; dim < map->active; dim++) {
    size_t at = (size_t)block * map->stride + (size_t)dim * BLOCK_SIZE;
    float *restrict x = map->x + at, *restrict velocity = map->velocity + at;
    const float *neg_grad = map->neg_grad + at, penalty = dim == map->ndim ? robin->penalty : 0;
    for (int k = 0; k < BLOCK_SIZE; k++)
      x[k] += velocity[k] =
          MOMENTUM * velocity[k] + rate * (preconditioner[k] * neg_grad[k] - penalty * x[k]);
  }
}

static void step(const RoundRobin *robin, int first, int second) {
  const Map *map = robin->map;
  if (MAX(first, second) >= map->landmarks->blocks) return;
  int a = MAX(map->block_order[first], map->block_order[second]),
      b = MIN(map->block_order[first], map->block_order[second]);
  map_tile(map, a, b, a == b ? TILE_ONE_SIDE : TILE_ROUGH, map->neg_grad + (size_t)a * map->stride,
           map->neg_grad + (size_t)b * map->stride);
  move_block(robin, a);
  if (a != b) move_block(robin, b);
}

static void run_group(void *context, int group) {
  const RoundRobin *robin = context;
  int size = robin->size, other = (robin->turn + robin->groups - group) % robin->groups;
  for (int round = 0; other <= group && round < size; round++)
    for (int k = 0; k < size; k++) {
      int partner = (round + size - k) % size;
      if (other < group || partner <= k)
        step(robin, k * robin->groups + group, partner * robin->groups + other);
    }
}

static void shuffle_blocks(Map *map) {
  for (int k = 0; k < map->landmarks->blocks; k++) {
    int place = (int)random_below(&map->random, (size_t)k + 1);
    map->block_order[k] = map->block_order[place];
    map->block_order[place] = k;
  }
}

// For an exponent in [0, 1). C libraries differ in the last bit of pow, but not of sqrt.
static double power(double base, double exponent) {
  double result = 1;
  for (int bit = 0; bit < 12; bit++) {
    base = sqrt(base), exponent *= 2;
    if (exponent >= 1) result *= base, exponent -= 1;
  }
  return result;
}

static bool sgd_run(Map *map, int rounds, double last_rate, double penalty,
                    const Observer *observer) {
  int blocks = map->landmarks->blocks, most = MAX(1, MIN(MOST_IN_GROUP, blocks / LEAST_GROUPS));
  RoundRobin robin = {.map = map, .groups = (blocks + most - 1) / most};
  robin.size = (blocks + robin.groups - 1) / robin.groups;
  memset(map->velocity, 0, map->size * sizeof *map->velocity);
  for (int round = 0, refit = 0; round < rounds; round += robin.size) {
    if (should_abandon(observer)) return false;
    if (map->table && round >= refit) {
      disparity_table_refit(map, false);
      disparity_table_restore_size(map);
      refit = round + ROUNDS_PER_REFIT;
    }
    if (!robin.turn) shuffle_blocks(map);
    double done = (double)round / rounds;
    robin.rate = (float)(map->learning_rate * power(last_rate / map->learning_rate, done));
    robin.penalty = (float)(penalty + (LAST_PENALTY - penalty) * done);
    parallel_if(robin.size > 3, robin.groups, run_group, &robin);
    robin.turn = (robin.turn + 1) % robin.groups;
  }
  return true;
}

bool squeeze(Map *map, int rounds, double penalty, const Observer *observer) {
  map_lift(map, HEIGHT);
  bool done = sgd_run(map, rounds, map->learning_rate, penalty, observer);
  map->active = map->ndim;
  return done;
}

bool sgd_decay(Map *map, int rounds, double last, const Observer *observer) {
  return sgd_run(map, rounds, last, 0, observer);
}
