// Landmark i is a candidate if the excess d² - (4 dhat)² is clearly positive for some j. It is
// tried at its partner, the j with the largest excess, and stays there if a few steps bring its
// stress below what it was. Of two equal landmarks that lie apart, one always gains by this.
#include "fast/relocate.h"

#include <string.h>

#include "fast/alike.h"
#include "fast/disparity_table.h"
#include "parallel/parallel.h"

enum { MOST_ROUNDS = 8, STEPS = 3, TASKS = 4 };
#define STRETCHED 4.0F // a distance over its target
#define CLEARLY 0.03   // of a typical dissimilarity

typedef struct {
  float excess;
  int partner;
} WorstPair;

typedef struct {
  Map *map;
  const Observer *observer;
  WorstPair *worst_pairs; // [TASKS][landmark]; merged into the first task's
  int *candidates, count;
  int *tried_at;  // by object: 1 + its last partner
  float *columns; // [TASKS][2][landmark][BLOCK_SIZE]: a block's delta and weight
  float *tried;   // the trial points, by candidate, laid out as the map's x
  bool *improves; // by candidate
  bool *moved;    // by object
} Relocation;

static size_t padded_count(const Landmarks *landmarks) {
  return (size_t)landmarks->blocks * BLOCK_SIZE;
}

static void keep_worse(WorstPair *worst, float excess, int partner) {
  if (excess > worst->excess) *worst = (WorstPair){excess, partner};
}

static void scan_tile(const Map *map, int a, int b, float least, WorstPair *worst_pairs) {
  const Landmarks *landmarks = map->landmarks;
  _Alignas(64) float disparities[TILE_SIZE];
  const float *lanes = map->x + (size_t)a * map->stride, *rows = map->x + (size_t)b * map->stride;
  Tile tile = {map->ndim, landmarks->delta + landmark_tile(a, b), .lanes.x = lanes, .rows.x = rows};
  if (map->lookup) kernel->look_up(map->lookup, &tile, disparities);
  const float *target = map->lookup ? disparities : tile.target;
  for (int row = 0; row < BLOCK_SIZE; row++, target += BLOCK_SIZE) {
    float excess[BLOCK_SIZE];
    int found = 0, j = b * BLOCK_SIZE + row;
    for (int k = 0; k < BLOCK_SIZE; k++) excess[k] = -STRETCHED * STRETCHED * target[k] * target[k];
    for (int at = 0; at < map->ndim * BLOCK_SIZE; at += BLOCK_SIZE)
      for (int k = 0; k < BLOCK_SIZE; k++)
        excess[k] += (lanes[at + k] - rows[at + row]) * (lanes[at + k] - rows[at + row]);
    for (int k = 0; k < BLOCK_SIZE; k++) found |= excess[k] > least;
    for (int k = 0, i = a * BLOCK_SIZE; found && k < BLOCK_SIZE && i < landmarks->count; k++, i++)
      if (excess[k] > least && j < i &&
          (!landmarks->weight || landmarks->weight[landmark_pair(i, j)] > 0))
        keep_worse(&worst_pairs[i], excess[k], j), keep_worse(&worst_pairs[j], excess[k], i);
  }
}

static void scan_blocks(void *context, int task) {
  const Relocation *relocation = context;
  const Landmarks *landmarks = relocation->map->landmarks;
  WorstPair *worst_pairs = relocation->worst_pairs + (size_t)task * (size_t)landmarks->count;
  float least = (float)(CLEARLY * CLEARLY * landmarks->spread * landmarks->spread);
  memset(worst_pairs, 0, (size_t)landmarks->count * sizeof *worst_pairs);
  for (int a = task; a < landmarks->blocks; a += TASKS)
    for (int b = 0; b <= a; b++) scan_tile(relocation->map, a, b, least, worst_pairs);
}

// In noisy data many delta are small by chance. Such pairs differ in their delta to others.
static bool is_like_partner(const Landmarks *landmarks, int i, WorstPair worst) {
  int j = worst.partner;
  double delta = landmarks->delta[landmark_pair(i, j)], excess = 0;
  double squared_bound = delta * delta + worst.excess / (STRETCHED * STRETCHED);
  for (int other = 0; other < MIN(COMPARED_LANDMARKS, landmarks->count); other++) {
    size_t a = landmark_pair(i, other), b = landmark_pair(j, other);
    double difference = landmarks->delta[a] - landmarks->delta[b];
    if (!landmarks->weight || (landmarks->weight[a] > 0 && landmarks->weight[b] > 0))
      excess += difference * difference - squared_bound;
  }
  return excess <= 0;
}

// A trial that failed is not repeated until one of the two has moved.
static void find_candidates(Relocation *relocation) {
  const Landmarks *landmarks = relocation->map->landmarks;
  int count = landmarks->count;
  WorstPair *worst_pairs = relocation->worst_pairs;
  parallel_for(TASKS, scan_blocks, relocation);
  relocation->count = 0;
  for (int i = 0; i < count; i++) {
    for (int at = count + i; at < TASKS * count; at += count)
      keep_worse(&worst_pairs[i], worst_pairs[at].excess, worst_pairs[at].partner);
    int partner = worst_pairs[i].partner;
    if (worst_pairs[i].excess == 0 || (relocation->tried_at[i] == partner + 1 &&
                                       !relocation->moved[i] && !relocation->moved[partner]))
      continue;
    relocation->tried_at[i] = partner + 1;
    if (is_like_partner(landmarks, i, worst_pairs[i]))
      relocation->candidates[relocation->count++] = i;
  }
}

// A block of candidates against all landmarks.
typedef struct {
  const Map *map;
  int objects[BLOCK_SIZE];
  float *delta, *weight;
  float *x, *neg_grad, *total; // [ndim][BLOCK_SIZE]; `total` sums neg_grad over the tiles
  float stress[BLOCK_SIZE];
} Trial;

// An object's pair with its own old place gets no weight.
static void gather(const Trial *trial) {
  const Landmarks *landmarks = trial->map->landmarks;
  for (int j = 0; j < landmarks->count; j++)
    for (int k = 0, at = j * BLOCK_SIZE; k < BLOCK_SIZE; k++, at++) {
      size_t pair = landmark_pair(trial->objects[k], j);
      trial->delta[at] = landmarks->delta[pair];
      trial->weight[at] = trial->objects[k] == j ? 0
                          : landmarks->weight    ? landmarks->weight[pair]
                                                 : 1;
    }
}

static void score(Trial *trial) {
  const Map *map = trial->map;
  _Alignas(64) float disparities[TILE_SIZE], misfit[BLOCK_SIZE];
  memset(trial->stress, 0, sizeof trial->stress);
  memset(trial->total, 0, map->stride * sizeof *trial->total);
  for (int b = 0; b < map->landmarks->blocks; b++) {
    Tile tile = {map->ndim,
                 trial->delta + b * TILE_SIZE,
                 trial->weight + b * TILE_SIZE,
                 {trial->x, map->landmarks->mass, trial->neg_grad},
                 {map->x + (size_t)b * map->stride, map->landmarks->mass + b * BLOCK_SIZE, NULL},
                 .misfit = misfit};
    if (map->lookup) kernel->look_up(map->lookup, &tile, disparities), tile.target = disparities;
    kernel->tile(&tile, TILE_SCORED);
    for (int k = 0; k < BLOCK_SIZE; k++) trial->stress[k] += misfit[k];
    for (int k = 0; k < map->ndim * BLOCK_SIZE; k++) trial->total[k] += trial->neg_grad[k];
  }
}

static void put_at(const Trial *trial, const int *places) {
  for (int dim = 0; dim < trial->map->ndim; dim++)
    for (int k = 0; k < BLOCK_SIZE; k++)
      trial->x[dim * BLOCK_SIZE + k] = *map_at(trial->map, trial->map->x, places[k], dim);
}

static void try_block(const Relocation *relocation, Trial *trial, int first) {
  const Landmarks *landmarks = trial->map->landmarks;
  int partners[BLOCK_SIZE];
  float before[BLOCK_SIZE];
  for (int k = 0; k < BLOCK_SIZE; k++) {
    trial->objects[k] = relocation->candidates[MIN(first + k, relocation->count - 1)];
    partners[k] = relocation->worst_pairs[trial->objects[k]].partner;
  }
  gather(trial);
  put_at(trial, trial->objects), score(trial);
  memcpy(before, trial->stress, sizeof before);
  put_at(trial, partners), score(trial);
  for (int step = 0; step < STEPS; step++) {
    for (int k = 0; k < trial->map->ndim * BLOCK_SIZE; k++)
      trial->x[k] += landmarks->preconditioner[trial->objects[k % BLOCK_SIZE]] * trial->total[k] /
                     (float)landmarks->blocks;
    score(trial);
  }
  for (int k = 0; k < BLOCK_SIZE; k++)
    relocation->improves[first + k] = trial->stress[k] < before[k];
}

static void try_blocks(void *context, int task) {
  const Relocation *relocation = context;
  const Map *map = relocation->map;
  size_t size = padded_count(map->landmarks) * BLOCK_SIZE;
  Trial trial = {map, .delta = relocation->columns + 2 * (size_t)task * size};
  trial.weight = trial.delta + size;
  for (int block = task; block * BLOCK_SIZE < relocation->count; block += TASKS) {
    if (should_abandon(relocation->observer)) return;
    size_t at = (size_t)block * map->stride;
    trial.x = relocation->tried + at, trial.neg_grad = map->neg_grad + at,
    trial.total = map->velocity + at;
    try_block(relocation, &trial, block * BLOCK_SIZE);
  }
}

// A landmark stays if its partner has just moved, or the two might swap for ever.
static bool move_improved(const Relocation *relocation) {
  Map *map = relocation->map;
  bool any = false;
  memset(relocation->moved, 0, (size_t)map->landmarks->count * sizeof *relocation->moved);
  for (int k = 0; k < relocation->count; k++) {
    int object = relocation->candidates[k];
    if (!relocation->improves[k] || !can_move(map->landmarks, object) ||
        relocation->moved[relocation->worst_pairs[object].partner])
      continue;
    any = relocation->moved[object] = true;
    for (int dim = 0; dim < map->ndim; dim++)
      *map_at(map, map->x, object, dim) = *map_at(map, relocation->tried, k, dim);
  }
  return any;
}

bool relocate(Map *map, const Observer *observer, Error *error) {
  Arena arena = {.error = error};
  size_t count = padded_count(map->landmarks);
  Relocation relocation = {map, observer, NEW(&arena, WorstPair, TASKS * count),
                           .candidates = NEW(&arena, int, count)};
  relocation.tried_at = NEW(&arena, int, count);
  relocation.columns = (float *)arena_aligned(&arena, TASKS * count * BLOCK_SIZE);
  relocation.tried = (float *)arena_aligned(&arena, map->size / 2);
  relocation.improves = NEW(&arena, bool, count), relocation.moved = NEW(&arena, bool, count);
  bool going = !failed(error), moved = true;
  if (going && map->table) disparity_table_refit(map, false);
  for (int round = 0; going && moved && round < MOST_ROUNDS; round++) {
    find_candidates(&relocation);
    parallel_for(TASKS, try_blocks, &relocation);
    going = !should_abandon(observer);
    moved = going && move_improved(&relocation);
  }
  arena_free(&arena);
  return going;
}
