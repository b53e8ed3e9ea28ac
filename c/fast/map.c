#include "fast/map.h"

#include <string.h>

#include "parallel/parallel.h"

enum { MOST_CHUNKS = 32, TILES_PER_CHUNK = 100 };

bool map_init(Map *map, Arena *arena, const Landmarks *landmarks, int ndim) {
  size_t stride = (size_t)(ndim + 1) * BLOCK_SIZE, size = stride * (size_t)landmarks->blocks;
  int chunks = MIN(MOST_CHUNKS, landmarks->blocks * landmarks->blocks / 2 / TILES_PER_CHUNK + 1);
  *map = (Map){.landmarks = landmarks,
               .ndim = ndim,
               .active = ndim,
               .stride = stride,
               .size = size,
               .chunks = chunks};
  map->block_order = NEW(arena, int, landmarks->blocks);
  map->x = (float *)arena_aligned(arena, (3 * size + (size_t)chunks * (size + 2 * stride)) / 2);
  if (!map->x) return false;
  map->velocity = map->x + size, map->neg_grad = map->x + 2 * size,
  map->partial = map->x + 3 * size;
  return true;
}

Tile map_tile(const Map *map, int a, int b, TileKind kind, float *neg_grad_a, float *neg_grad_b) {
  const Landmarks *landmarks = map->landmarks;
  _Alignas(64) float disparities[TILE_SIZE];
  Tile tile = {.ndim = map->active,
               .target = landmarks->delta + landmark_tile(a, b),
               .weight = landmarks->weight ? landmarks->weight + landmark_tile(a, b) : NULL,
               .lanes = {map->x + (size_t)a * map->stride, landmarks->mass + a * BLOCK_SIZE, NULL},
               .rows = {map->x + (size_t)b * map->stride, landmarks->mass + b * BLOCK_SIZE, NULL}};
  tile.lanes.neg_grad = neg_grad_a, tile.rows.neg_grad = neg_grad_b;
  if (map->lookup) {
    kernel->look_up(map->lookup, &tile, disparities);
    tile.target = disparities;
    for (int k = 0; a == b && k < BLOCK_SIZE; k++) disparities[k * (BLOCK_SIZE + 1)] = 0;
  }
  kernel->tile(&tile, kind);
  tile.target = NULL;
  return tile;
}

typedef struct {
  Map *map;
  TileKind kind;
  double sums[MOST_CHUNKS][2];
} Passing;

static void add_floats(float *restrict to, const float *restrict from, size_t count) {
  for (size_t k = 0; k < count; k++) to[k] += from[k];
}

static float *chunk_gradient(const Map *map, int chunk) {
  return map->partial + (size_t)chunk * (map->size + 2 * map->stride);
}

static void pass_chunk(void *context, int chunk) {
  Passing *passing = context;
  const Map *map = passing->map;
  float *neg_grad = chunk_gradient(map, chunk), *on_a = neg_grad + map->size,
        *on_b = on_a + map->stride;
  size_t tiles = landmark_tile(map->landmarks->blocks, 0) / TILE_SIZE,
         used = (size_t)map->active * BLOCK_SIZE;
  int a = 0, b = (int)chunk_start(tiles, map->chunks, chunk);
  double sums[2] = {0, 0};
  memset(neg_grad, 0, map->size * sizeof *neg_grad);
  for (size_t left = chunk_start(tiles, map->chunks, chunk + 1) - (size_t)b; left--; b++) {
    while (b > a) b -= ++a;
    Tile tile =
        map_tile(map, a, b, a == b && passing->kind == TILE_ROUGH ? TILE_ONE_SIDE : passing->kind,
                 on_a, on_b);
    add_floats(neg_grad + (size_t)a * map->stride, on_a, used);
    if (a != b) add_floats(neg_grad + (size_t)b * map->stride, on_b, used);
    for (int k = 0; k < 2; k++) sums[k] += a == b ? tile.sums[k] / 2 : tile.sums[k];
  }
  memcpy(passing->sums[chunk], sums, sizeof sums);
}

double map_pass(Map *map, TileKind kind) {
  Passing passing = {.map = map, .kind = kind};
  parallel_for(map->chunks, pass_chunk, &passing);
  double misfit = 0, squares = 0;
  memset(map->neg_grad, 0, map->size * sizeof *map->neg_grad);
  for (int chunk = 0; chunk < map->chunks; chunk++) {
    add_floats(map->neg_grad, chunk_gradient(map, chunk), map->size);
    misfit += passing.sums[chunk][0], squares += passing.sums[chunk][1];
  }
  // Clipped disparities depend on d. This term makes neg_grad the gradient of the value returned.
  if (map->lookup && map->lookup->high)
    misfit -= (1 - 1 / (double)map->lookup->scale) * (squares - map->landmarks->norm);
  return misfit / map->landmarks->norm;
}

void map_lift(Map *map, double height) {
  map->active = map->ndim + 1;
  for (int i = 0; i < map->landmarks->count; i++)
    *map_at(map, map->x, i, map->ndim) =
        (float)(height * map->landmarks->spread * random_signed(&map->random) *
                can_move(map->landmarks, i));
}
