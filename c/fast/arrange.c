// A multistart in two levels. The coarsened landmarks are fitted from the classical start and from
// many random ones. The classical map and the best others that differ in stress are the finalists:
// each is fitted briefly on all landmarks, and the lowest stress wins. If many pairs are tied at
// the largest dissimilarity, half of the finalists come from shortest paths (paths.h).
#include "fast/arrange.h"

#include <math.h>
#include <string.h>

#include "base/linalg.h"
#include "fast/paths.h"
#include "fast/sgd.h"
#include "parallel/parallel.h"

typedef struct {
  int searches, finalists, rounds;
} Effort;

enum { GROUPS = 128, MOST_FINALISTS = 6, PATH_SEARCHES = 8 };
static const Effort USUAL = {32, 4, 60}, THOROUGH = {64, MOST_FINALISTS, 100};
enum { SQUEEZING_PASSES = 100, FLAT_PASSES = 25, POWER_STEPS = 30 };
#define DIFFERENT 0.001 // relative difference in stress between two distinct minima
#define JITTER 0.03     // parts the members of a group; of a typical dissimilarity

typedef struct {
  Map map;
  double stress;
  bool by_paths, abandoned;
} Candidate;

typedef struct {
  Effort effort;
  const PairSample *sample;
  Candidate *finalists[MOST_FINALISTS];
  int count;
  const Observer *observer;
} Multistart;

static void step_all(Map *map, float momentum, float penalty) {
  const Landmarks *landmarks = map->landmarks;
  map_pass(map, TILE_ROUGH);
  for (int block = 0; block < landmarks->blocks; block++)
    for (int dim = 0; dim < map->active; dim++) {
      size_t at = (size_t)block * map->stride + (size_t)dim * BLOCK_SIZE;
      float *restrict x = map->x + at, *restrict velocity = map->velocity + at;
      float down = dim == map->ndim ? penalty : 0, share = 1 / (float)landmarks->blocks;
      for (size_t k = 0; k < BLOCK_SIZE; k++)
        x[k] += velocity[k] =
            momentum * velocity[k] +
            share * landmarks->preconditioner[block * BLOCK_SIZE + (int)k] * map->neg_grad[at + k] -
            down * x[k];
    }
}

// One step of the power method on the doubly centred -delta² / 2 plus shift × I, with the masses as
// inner product. The column is made orthogonal to earlier ones, and scaled as in classical scaling.
static void power_step(Map *map, int dim, double shift) {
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

// Fits the coarsened landmarks: from the classical start at index 0, else from a random one.
static void search(void *context, int index) {
  Candidate *candidate = (Candidate *)context + index;
  Map *map = &candidate->map;
  const Landmarks *landmarks = map->landmarks;
  for (int dim = 0; dim < map->ndim; dim++) {
    for (int i = 0; i < landmarks->count; i++)
      *map_at(map, map->x, i, dim) = (float)(landmarks->spread * random_signed(&map->random) / 2);
    for (int power = 0; !index && power < POWER_STEPS; power++)
      power_step(map, dim, landmarks->spread * landmarks->spread / 20);
  }
  float momentum = index % 2 ? 0.8F : 0.95F; // 0.8 suits trees, and 0.95 clusters
  if (index) map_lift(map, 0.5);
  for (int pass = 0; index && pass < SQUEEZING_PASSES; pass++)
    step_all(map, momentum, 0.5F * (float)pass / SQUEEZING_PASSES);
  map->active = map->ndim;
  for (int pass = 0; pass < FLAT_PASSES; pass++) step_all(map, 0.8F, 0);
  candidate->stress = map_pass(map, TILE_FINE);
}

static void fit_finalist(void *context, int index) {
  const Multistart *multistart = context;
  Candidate *finalist = multistart->finalists[index];
  Map *map = &finalist->map;
  finalist->abandoned = !squeeze(map, multistart->effort.rounds, 0.1, multistart->observer) ||
                        !sgd_decay(map, multistart->effort.rounds, 0.05, multistart->observer);
  finalist->stress = map->table ? disparity_table_refit(map, false) : map_pass(map, TILE_FINE);
}

static Candidate *new_candidates(Arena *arena, int count, const Landmarks *landmarks, Map *parent) {
  Candidate *candidates = NEW(arena, Candidate, count);
  for (int k = 0; candidates && k < count; k++) {
    if (!map_init(&candidates[k].map, arena, landmarks, parent->ndim)) return NULL;
    candidates[k].map.learning_rate = parent->learning_rate;
    candidates[k].map.random = random_stream(random_below(&parent->random, SIZE_MAX), 0);
  }
  return candidates;
}

// The best whose stress is above `least`, or NULL.
static Candidate *best_above(Candidate *candidates, int count, double least) {
  Candidate *best = NULL;
  for (Candidate *candidate = candidates; candidate < candidates + count; candidate++)
    if (candidate->stress > least && (!best || candidate->stress < best->stress)) best = candidate;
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

// Each landmark starts near its group's point. A map of path lengths is rescaled to the data.
static void expand_groups(const CoarseLandmarks *coarse, const Map *small, Candidate *finalist) {
  Map *map = &finalist->map;
  for (int dim = 0; dim < map->ndim; dim++)
    for (int i = 0; i < map->landmarks->count; i++)
      *map_at(map, map->x, i, dim) = *map_at(small, small->x, coarse->group[i], dim);
  double size = finalist->by_paths ? size_of(map) : 0;
  float factor = size > 0 ? (float)(map->landmarks->spread / size) : 1;
  for (int dim = 0; dim < map->ndim; dim++)
    for (int i = 0; i < map->landmarks->count; i++) {
      float *x = map_at(map, map->x, i, dim);
      *x = factor * *x + (float)(JITTER * map->landmarks->spread * random_signed(&map->random));
    }
}

// Coarsens the landmarks, fits them `searches` times, and adds up to `most` finalists.
static bool add_finalists(Multistart *multistart, Map *map, bool by_paths, int searches, int most,
                          Arena *arena) {
  const PairSample *sample = multistart->sample;
  CoarseLandmarks coarse;
  if (by_paths ? !paths_init(&coarse, arena, map->landmarks, sample->delta[sample->count - 1],
                             &map->random)
               : !coarsen_landmarks(&coarse, arena, map->landmarks, GROUPS, false, &map->random))
    return false;
  Candidate *found = new_candidates(arena, searches, &coarse.landmarks, map);
  Candidate *finalists = new_candidates(arena, most, map->landmarks, map);
  if (!finalists) return false;
  parallel_for(searches, search, found);
  const Candidate *chosen = found;
  for (Candidate *finalist = finalists; chosen && finalist < finalists + most; finalist++) {
    finalist->by_paths = by_paths;
    expand_groups(&coarse, &chosen->map, finalist);
    if (sample && !disparity_table_init(&finalist->map, arena, sample, NULL)) return false;
    multistart->finalists[multistart->count++] = finalist;
    chosen = best_above(found + 1, searches - 1,
                        finalist > finalists ? chosen->stress * (1 + DIFFERENT) : -1);
  }
  return true;
}

static bool choose_start(Multistart *multistart, Map *map, Arena *arena) {
  int searches = multistart->effort.searches, finalists = multistart->effort.finalists;
  if (is_capped(multistart->sample)) {
    searches /= 2, finalists /= 2;
    if (!add_finalists(multistart, map, true, PATH_SEARCHES, finalists, arena)) return false;
  }
  if (!add_finalists(multistart, map, false, searches, finalists, arena)) return false;
  parallel_for(multistart->count, fit_finalist, multistart);
  const Candidate *best = NULL;
  for (int k = 0; k < multistart->count; k++) {
    const Candidate *finalist = multistart->finalists[k];
    if (finalist->abandoned) return false;
    if (finalist->stress < (best ? best->stress : INFINITY)) best = finalist;
  }
  if (!best)
    return fail(arena->error,
                "stress is no longer a finite number; check the range of the weights");
  memcpy(map->x, best->map.x, map->size * sizeof *map->x);
  return true;
}

bool arrange(Map *map, const PairSample *sample, bool thorough, const Observer *observer,
             Error *error) {
  Arena arena = {.error = error};
  Multistart multistart = {thorough ? THOROUGH : USUAL, sample, .observer = observer};
  bool done = choose_start(&multistart, map, &arena);
  arena_free(&arena);
  return done;
}
