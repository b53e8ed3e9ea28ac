// Many cheap searches arrange a digest of the core. The best that differ from each other, and the
// classical arrangement, are tried on the core itself.
#include "fast/arrange.h"

#include <math.h>
#include <string.h>

#include "core/linalg.h"
#include "core/parallel.h"
#include "fast/descent.h"
#include "fast/digest.h"

typedef struct {
  int groups, searches, rivals, rounds;
} Effort;

static const Effort USUAL = {128, 32, 4, 60}, THOROUGH = {128, 64, 6, 100};
enum { SQUEEZING_PASSES = 100, FLAT_PASSES = 25, POWERS = 30 };
#define DIFFERENT 0.001 // share of stress
#define BLUR 0.03

typedef struct {
  Map map;
  double stress;
  bool abandoned;
} Entrant;

typedef struct {
  Effort effort;
  Digest digest;
  Entrant *searches, *rivals;
  const Observer *observer;
} Contest;

static void step_all(Map *map, float momentum, float pressure) {
  const Core *core = map->core;
  map_pass(map, TILE_ROUGH);
  for (int block = 0; block < core->blocks; block++)
    for (int dim = 0; dim < map->active; dim++) {
      size_t at = (size_t)block * map->stride + (size_t)dim * BLOCK_SIZE;
      float *restrict x = map->x + at, *restrict velocity = map->velocity + at;
      float down = dim == map->ndim ? pressure : 0, share = 1 / (float)core->blocks;
      for (size_t k = 0; k < BLOCK_SIZE; k++)
        x[k] += velocity[k] = momentum * velocity[k] +
                              share * core->gain[block * BLOCK_SIZE + (int)k] * map->pull[at + k] -
                              down * x[k];
    }
}

// One step of the power method on the doubly centred -delta² / 2, shifted to be positive, with the
// masses as its inner product. The dimension comes out orthogonal to those before, at its scale.
static void raise_dimension(Map *map, int dim, double shift) {
  const Core *core = map->core;
  double length = 0, before = 0;
  for (int i = 0; i < core->count; i++) {
    double sum = shift * *map_at(map, map->x, i, dim);
    for (int j = 0; j < core->count; j++) {
      double delta = !core->weight || core->weight[core_pair(i, j)] > 0 || i == j
                         ? core->delta[core_pair(i, j)]
                         : core->spread;
      sum -= core->mass[j] * delta * delta * *map_at(map, map->x, j, dim) / 2 / core->count;
    }
    *map_at(map, map->pull, i, dim) = (float)sum;
    before += core->mass[i] * *map_at(map, map->x, i, dim) * *map_at(map, map->x, i, dim);
  }
  for (int other = -1; other < dim; other++) {
    double along = 0, square = 1e-30;
    for (int i = 0; i < core->count; i++) {
      double axis = other < 0 ? 1 : *map_at(map, map->x, i, other);
      along += core->mass[i] * axis * *map_at(map, map->pull, i, dim),
          square += core->mass[i] * axis * axis;
    }
    for (int i = 0; i < core->count; i++)
      *map_at(map, map->pull, i, dim) -=
          (float)(along / square * (other < 0 ? 1 : *map_at(map, map->x, i, other)));
  }
  for (int i = 0; i < core->count; i++)
    length += core->mass[i] * *map_at(map, map->pull, i, dim) * *map_at(map, map->pull, i, dim);
  double value = fmax(sqrt(length / before) - shift, 1e-3 * shift);
  for (int i = 0; length > 0 && i < core->count; i++)
    *map_at(map, map->x, i, dim) =
        (float)(*map_at(map, map->pull, i, dim) * sqrt(value * core->count / length));
}

// The first search is the classical one.
static void search(void *context, int index) {
  Entrant *entrant = &((Contest *)context)->searches[index];
  Map *map = &entrant->map;
  const Core *core = map->core;
  for (int dim = 0; dim < map->ndim; dim++) {
    for (int i = 0; i < core->count; i++)
      *map_at(map, map->x, i, dim) = (float)(core->spread * random_signed(&map->random) / 2);
    for (int power = 0; !index && power < POWERS; power++)
      raise_dimension(map, dim, core->spread * core->spread / 20);
  }
  float momentum = index % 2 ? 0.8F : 0.95F; // the first suits trees, and the second clusters
  if (index) map_lift(map, 0.5);
  for (int pass = 0; index && pass < SQUEEZING_PASSES; pass++)
    step_all(map, momentum, 0.5F * (float)pass / SQUEEZING_PASSES);
  map->active = map->ndim;
  for (int pass = 0; pass < FLAT_PASSES; pass++) step_all(map, 0.8F, 0);
  entrant->stress = map_pass(map, TILE_FINE);
}

static void compete(void *context, int index) {
  const Contest *contest = context;
  Entrant *rival = &contest->rivals[index];
  Map *map = &rival->map;
  rival->abandoned = !squeeze(map, contest->effort.rounds, 0.1, contest->observer) ||
                     !cool(map, contest->effort.rounds, 0.05, contest->observer);
  rival->stress = map->order ? order_refit(map, false) : map_pass(map, TILE_FINE);
}

static Entrant *enter(Arena *arena, int count, const Core *core, Map *host) {
  Entrant *entrants = NEW(arena, Entrant, count);
  for (int k = 0; entrants && k < count; k++) {
    if (!map_init(&entrants[k].map, arena, core, host->ndim)) return NULL;
    entrants[k].map.warmth = host->warmth;
    entrants[k].map.random = random_stream(random_below(&host->random, SIZE_MAX), 0);
  }
  return entrants;
}

// The best whose stress is above `least`, or NULL.
static Entrant *best_above(Entrant *entrants, int count, double least) {
  Entrant *best = NULL;
  for (Entrant *entrant = entrants; entrant < entrants + count; entrant++)
    if (entrant->stress > least && (!best || entrant->stress < best->stress)) best = entrant;
  return best;
}

static void unfold(const Digest *digest, const Map *small, Map *map) {
  for (int dim = 0; dim < map->ndim; dim++)
    for (int i = 0; i < map->core->count; i++)
      *map_at(map, map->x, i, dim) =
          *map_at(small, small->x, digest->group[i], dim) +
          (float)(BLUR * map->core->spread * random_signed(&map->random));
}

static bool hold_contest(Contest *contest, Map *map, const PairSample *sample, Arena *arena) {
  Effort effort = contest->effort;
  if (!digest_init(&contest->digest, arena, map->core, effort.groups, &map->random)) return false;
  contest->searches = enter(arena, effort.searches, &contest->digest.core, map);
  contest->rivals = enter(arena, effort.rivals, map->core, map);
  if (!contest->rivals) return false;
  parallel_for(effort.searches, search, contest);
  int rivals = 0;
  for (const Entrant *chosen = contest->searches; chosen && rivals < effort.rivals; rivals++) {
    unfold(&contest->digest, &chosen->map, &contest->rivals[rivals].map);
    if (sample && !order_init(&contest->rivals[rivals].map, arena, sample, NULL)) return false;
    chosen = best_above(contest->searches + 1, effort.searches - 1,
                        rivals ? chosen->stress * (1 + DIFFERENT) : -1);
  }
  parallel_for(rivals, compete, contest);
  for (int k = 0; k < rivals; k++)
    if (contest->rivals[k].abandoned) return false;
  const Entrant *winner = best_above(contest->rivals, rivals, -1);
  if (!winner)
    return fail(arena->error,
                "stress is no longer a finite number; check the range of the weights");
  memcpy(map->x, winner->map.x, map->size * sizeof *map->x);
  return true;
}

bool arrange(Map *map, const PairSample *sample, bool thorough, const Observer *observer,
             Error *error) {
  Arena arena = {.error = error};
  Contest contest = {.effort = thorough ? THOROUGH : USUAL, .observer = observer};
  bool done = hold_contest(&contest, map, sample, &arena);
  arena_free(&arena);
  return done;
}
