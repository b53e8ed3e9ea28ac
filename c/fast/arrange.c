// Many cheap searches arrange a digest of the core. The best that differ from each other, and the
// classical arrangement, are tried on the core itself. Where many pairs are tied at the largest
// dissimilarity, half of these rivals come from a digest of shortest paths.
#include "fast/arrange.h"

#include <math.h>
#include <string.h>

#include "base/linalg.h"
#include "fast/paths.h"
#include "fast/sgd.h"
#include "parallel/parallel.h"

typedef struct {
  int searches, rivals, rounds;
} StartSchedule;

enum { GROUPS = 128, MOST_RIVALS = 6, PATH_SEARCHES = 8 };
static const StartSchedule USUAL = {32, 4, 60}, THOROUGH = {64, MOST_RIVALS, 100};
enum { SQUEEZING_PASSES = 100, FLAT_PASSES = 25, POWERS = 30 };
#define DIFFERENT 0.001 // share of stress
#define BLUR 0.03

typedef struct {
  Map map;
  double stress;
  bool by_paths, abandoned;
} Entrant;

typedef struct {
  StartSchedule effort;
  const PairSample *sample;
  Entrant *rivals[MOST_RIVALS];
  int count;
  const Observer *observer;
} Contest;

static void step_all(Map *map, float momentum, float pressure) {
  const Landmarks *landmarks = map->landmarks;
  map_pass(map, TILE_ROUGH);
  for (int block = 0; block < landmarks->blocks; block++)
    for (int dim = 0; dim < map->active; dim++) {
      size_t at = (size_t)block * map->stride + (size_t)dim * BLOCK_SIZE;
      float *restrict x = map->x + at, *restrict velocity = map->velocity + at;
      float down = dim == map->ndim ? pressure : 0, share = 1 / (float)landmarks->blocks;
      for (size_t k = 0; k < BLOCK_SIZE; k++)
        x[k] += velocity[k] =
            momentum * velocity[k] +
            share * landmarks->preconditioner[block * BLOCK_SIZE + (int)k] * map->neg_grad[at + k] -
            down * x[k];
    }
}

// One step of the power method on the doubly centred -delta² / 2, shifted to be positive, with the
// masses as its inner product. The dimension comes out orthogonal to those before, at its scale.
static void raise_dimension(Map *map, int dim, double shift) {
  const Landmarks *landmarks = map->landmarks;
  double length = 0, before = 0;
  for (int i = 0; i < landmarks->count; i++) {
    double sum = shift * *map_at(map, map->x, i, dim);
    for (int j = 0; j < landmarks->count; j++) {
      double delta = !landmarks->weight || landmarks->weight[landmark_pair(i, j)] > 0 || i == j
                         ? landmarks->delta[landmark_pair(i, j)]
                         : landmarks->spread;
      sum -=
          landmarks->mass[j] * delta * delta * *map_at(map, map->x, j, dim) / 2 / landmarks->count;
    }
    *map_at(map, map->neg_grad, i, dim) = (float)sum;
    before += landmarks->mass[i] * *map_at(map, map->x, i, dim) * *map_at(map, map->x, i, dim);
  }
  for (int other = -1; other < dim; other++) {
    double along = 0, square = 1e-30;
    for (int i = 0; i < landmarks->count; i++) {
      double axis = other < 0 ? 1 : *map_at(map, map->x, i, other);
      along += landmarks->mass[i] * axis * *map_at(map, map->neg_grad, i, dim),
          square += landmarks->mass[i] * axis * axis;
    }
    for (int i = 0; i < landmarks->count; i++)
      *map_at(map, map->neg_grad, i, dim) -=
          (float)(along / square * (other < 0 ? 1 : *map_at(map, map->x, i, other)));
  }
  for (int i = 0; i < landmarks->count; i++)
    length += landmarks->mass[i] * *map_at(map, map->neg_grad, i, dim) *
              *map_at(map, map->neg_grad, i, dim);
  double value = fmax(sqrt(length / before) - shift, 1e-3 * shift);
  for (int i = 0; length > 0 && i < landmarks->count; i++)
    *map_at(map, map->x, i, dim) =
        (float)(*map_at(map, map->neg_grad, i, dim) * sqrt(value * landmarks->count / length));
}

// The first search is the classical one.
static void search(void *context, int index) {
  Entrant *entrant = (Entrant *)context + index;
  Map *map = &entrant->map;
  const Landmarks *landmarks = map->landmarks;
  for (int dim = 0; dim < map->ndim; dim++) {
    for (int i = 0; i < landmarks->count; i++)
      *map_at(map, map->x, i, dim) = (float)(landmarks->spread * random_signed(&map->random) / 2);
    for (int power = 0; !index && power < POWERS; power++)
      raise_dimension(map, dim, landmarks->spread * landmarks->spread / 20);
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
  Entrant *rival = contest->rivals[index];
  Map *map = &rival->map;
  rival->abandoned = !squeeze(map, contest->effort.rounds, 0.1, contest->observer) ||
                     !sgd_decay(map, contest->effort.rounds, 0.05, contest->observer);
  rival->stress = map->table ? disparity_table_refit(map, false) : map_pass(map, TILE_FINE);
}

static Entrant *enter(Arena *arena, int count, const Landmarks *landmarks, Map *host) {
  Entrant *entrants = NEW(arena, Entrant, count);
  for (int k = 0; entrants && k < count; k++) {
    if (!map_init(&entrants[k].map, arena, landmarks, host->ndim)) return NULL;
    entrants[k].map.learning_rate = host->learning_rate;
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

// The root mean square of the distances between the objects.
static double size_of(const Map *map) {
  const Landmarks *landmarks = map->landmarks;
  double variance = 0;
  for (int dim = 0; dim < map->ndim; dim++) {
    double mean = 0, square = 0;
    for (int i = 0; i < landmarks->count; i++) {
      double x = *map_at(map, map->x, i, dim),
             share = landmarks->mass[i] / (double)landmarks->count;
      mean += share * x, square += share * x * x;
    }
    variance += square - mean * mean;
  }
  return sqrt(2 * fmax(0, variance));
}

// Each object begins near its group. Path lengths have a unit of their own.
static void unfold(const CoarseLandmarks *coarse, const Map *small, Entrant *rival) {
  Map *map = &rival->map;
  for (int dim = 0; dim < map->ndim; dim++)
    for (int i = 0; i < map->landmarks->count; i++)
      *map_at(map, map->x, i, dim) = *map_at(small, small->x, coarse->group[i], dim);
  double size = rival->by_paths ? size_of(map) : 0;
  float factor = size > 0 ? (float)(map->landmarks->spread / size) : 1;
  for (int dim = 0; dim < map->ndim; dim++)
    for (int i = 0; i < map->landmarks->count; i++) {
      float *x = map_at(map, map->x, i, dim);
      *x = factor * *x + (float)(BLUR * map->landmarks->spread * random_signed(&map->random));
    }
}

// Searches a digest, and adds up to `most` rivals to the contest.
static bool nominate(Contest *contest, Map *map, bool by_paths, int searches, int most,
                     Arena *arena) {
  const PairSample *sample = contest->sample;
  CoarseLandmarks coarse;
  if (by_paths ? !paths_init(&coarse, arena, map->landmarks, sample->delta[sample->count - 1],
                             &map->random)
               : !coarsen_landmarks(&coarse, arena, map->landmarks, GROUPS, false, &map->random))
    return false;
  Entrant *found = enter(arena, searches, &coarse.landmarks, map);
  Entrant *rivals = enter(arena, most, map->landmarks, map);
  if (!rivals) return false;
  parallel_for(searches, search, found);
  const Entrant *chosen = found;
  for (Entrant *rival = rivals; chosen && rival < rivals + most; rival++) {
    rival->by_paths = by_paths;
    unfold(&coarse, &chosen->map, rival);
    if (sample && !disparity_table_init(&rival->map, arena, sample, NULL)) return false;
    contest->rivals[contest->count++] = rival;
    chosen =
        best_above(found + 1, searches - 1, rival > rivals ? chosen->stress * (1 + DIFFERENT) : -1);
  }
  return true;
}

static bool hold_contest(Contest *contest, Map *map, Arena *arena) {
  int searches = contest->effort.searches, rivals = contest->effort.rivals;
  if (is_capped(contest->sample)) {
    searches /= 2, rivals /= 2;
    if (!nominate(contest, map, true, PATH_SEARCHES, rivals, arena)) return false;
  }
  if (!nominate(contest, map, false, searches, rivals, arena)) return false;
  parallel_for(contest->count, compete, contest);
  const Entrant *winner = NULL;
  for (int k = 0; k < contest->count; k++) {
    const Entrant *rival = contest->rivals[k];
    if (rival->abandoned) return false;
    if (rival->stress < (winner ? winner->stress : INFINITY)) winner = rival;
  }
  if (!winner)
    return fail(arena->error,
                "stress is no longer a finite number; check the range of the weights");
  memcpy(map->x, winner->map.x, map->size * sizeof *map->x);
  return true;
}

bool arrange(Map *map, const PairSample *sample, bool thorough, const Observer *observer,
             Error *error) {
  Arena arena = {.error = error};
  Contest contest = {thorough ? THOROUGH : USUAL, sample, .observer = observer};
  bool done = hold_contest(&contest, map, &arena);
  arena_free(&arena);
  return done;
}
