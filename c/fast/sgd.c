#include "fast/sgd.h"

#include <math.h>
#include <string.h>

#include "fast/disparity_table.h"
#include "parallel/parallel.h"

#define MOMENTUM 0.95F
#define LAST_PRESSURE 0.35
#define HEIGHT 0.2
enum { MOST_IN_GROUP = 8, LEAST_GROUPS = 8, ROUNDS_PER_REFIT = 48 };

// The blocks are dealt into groups, which meet round robin. A task is two groups that meet, so
// tasks share no object.
typedef struct {
  Map *map;
  int size, groups, meeting;
  float rate, pressure;
} Meeting;

static void move_block(const Meeting *meeting, int block) {
  const Map *map = meeting->map;
  const float *preconditioner = map->landmarks->preconditioner + block * BLOCK_SIZE;
  float rate = (1 - MOMENTUM) * meeting->rate;
  for (int dim = 0; dim < map->active; dim++) {
    size_t at = (size_t)block * map->stride + (size_t)dim * BLOCK_SIZE;
    float *restrict x = map->x + at, *restrict velocity = map->velocity + at;
    const float *neg_grad = map->neg_grad + at, pressure = dim == map->ndim ? meeting->pressure : 0;
    for (int k = 0; k < BLOCK_SIZE; k++)
      x[k] += velocity[k] =
          MOMENTUM * velocity[k] + rate * (preconditioner[k] * neg_grad[k] - pressure * x[k]);
  }
}

static void step(const Meeting *meeting, int first, int second) {
  const Map *map = meeting->map;
  if (MAX(first, second) >= map->landmarks->blocks) return;
  int a = MAX(map->scatter[first], map->scatter[second]),
      b = MIN(map->scatter[first], map->scatter[second]);
  map_tile(map, a, b, a == b ? TILE_ONE_SIDE : TILE_ROUGH, map->neg_grad + (size_t)a * map->stride,
           map->neg_grad + (size_t)b * map->stride);
  move_block(meeting, a);
  if (a != b) move_block(meeting, b);
}

static void meet(void *context, int group) {
  const Meeting *meeting = context;
  int size = meeting->size, other = (meeting->meeting + meeting->groups - group) % meeting->groups;
  for (int round = 0; other <= group && round < size; round++)
    for (int k = 0; k < size; k++) {
      int partner = (round + size - k) % size;
      if (other < group || partner <= k)
        step(meeting, k * meeting->groups + group, partner * meeting->groups + other);
    }
}

static void fill_blocks(Map *map) {
  for (int k = 0; k < map->landmarks->blocks; k++) {
    int place = (int)random_below(&map->random, (size_t)k + 1);
    map->scatter[k] = map->scatter[place];
    map->scatter[place] = k;
  }
}

// pow differs between C libraries in its last bit; roots do not.
static double power(double base, double exponent) {
  double result = 1;
  for (int bit = 0; bit < 12; bit++) {
    base = sqrt(base), exponent *= 2;
    if (exponent >= 1) result *= base, exponent -= 1;
  }
  return result;
}

static bool sgd_run(Map *map, int rounds, double last_rate, double pressure,
                    const Observer *observer) {
  int blocks = map->landmarks->blocks, most = MAX(1, MIN(MOST_IN_GROUP, blocks / LEAST_GROUPS));
  Meeting meeting = {.map = map, .groups = (blocks + most - 1) / most};
  meeting.size = (blocks + meeting.groups - 1) / meeting.groups;
  memset(map->velocity, 0, map->size * sizeof *map->velocity);
  for (int round = 0, refit = 0; round < rounds; round += meeting.size) {
    if (observer->should_abandon()) return false;
    if (map->table && round >= refit) {
      disparity_table_refit(map, false);
      disparity_table_restore_size(map);
      refit = round + ROUNDS_PER_REFIT;
    }
    if (!meeting.meeting) fill_blocks(map);
    double done = (double)round / rounds;
    meeting.rate = (float)(map->learning_rate * power(last_rate / map->learning_rate, done));
    meeting.pressure = (float)(pressure + (LAST_PRESSURE - pressure) * done);
    parallel_if(meeting.size > 3, meeting.groups, meet, &meeting);
    meeting.meeting = (meeting.meeting + 1) % meeting.groups;
  }
  return true;
}

bool squeeze(Map *map, int rounds, double pressure, const Observer *observer) {
  map_lift(map, HEIGHT);
  bool done = sgd_run(map, rounds, map->learning_rate, pressure, observer);
  map->active = map->ndim;
  return done;
}

bool sgd_decay(Map *map, int rounds, double last, const Observer *observer) {
  return sgd_run(map, rounds, last, 0, observer);
}
