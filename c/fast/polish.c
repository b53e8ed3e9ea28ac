#include "fast/polish.h"

#include "base/linalg.h"
#include "fast/disparity_table.h"
#include "fit/lbfgs.h"

#define BACKTRACKING 0.3
enum { PASSES_PER_REFIT = 8 };

// The iterates are in double precision, by dimension.
typedef struct {
  Map *map;
  Lbfgs lbfgs;
  Iterate now, next;
  int passes;
} Polishing;

static void store(Map *map, const double *x) {
  for (int dim = 0; dim < map->ndim; dim++)
    for (int i = 0; i < map->landmarks->count; i++) *map_at(map, map->x, i, dim) = (float)*x++;
}

static void evaluate(Polishing *polishing, Iterate *iterate) {
  Map *map = polishing->map;
  const Landmarks *landmarks = map->landmarks;
  store(map, iterate->x);
  iterate->stress = map_pass(map, TILE_FINE);
  polishing->passes++;
  for (int dim = 0, at = 0; dim < map->ndim; dim++)
    for (int i = 0; i < landmarks->count; i++, at++) {
      double neg_grad = *map_at(map, map->neg_grad, i, dim);
      iterate->neg_grad[at] = landmarks->mass[i] * neg_grad;
      iterate->step[at] = landmarks->preconditioner[i] * neg_grad / landmarks->blocks;
    }
}

// One step with backtracking. Returns the fall in stress, or 0 if it found none.
static double advance(Polishing *polishing) {
  Iterate now = polishing->now, *next = &polishing->next;
  size_t size = polishing->lbfgs.size;
  if (polishing->lbfgs.count) lbfgs_propose(&polishing->lbfgs, &now, next->x, next->step);
  else
    for (size_t k = 0; k < size; k++) next->x[k] = now.x[k] + now.step[k];
  for (int tries = 3; evaluate(polishing, next), !(next->stress < now.stress);) {
    if (!--tries) return 0;
    for (size_t k = 0; k < size; k++)
      next->x[k] = now.x[k] + BACKTRACKING * (next->x[k] - now.x[k]);
  }
  lbfgs_add(&polishing->lbfgs, &now, next);
  polishing->now = *next, *next = now;
  return now.stress - polishing->now.stress;
}

static bool iterate(Polishing *polishing, int passes, double tolerance, const Observer *observer,
                    Polished *outcome) {
  Map *map = polishing->map;
  double total = 0;
  for (int step = 0, small = 0; polishing->passes < passes && !outcome->converged; step++) {
    if (should_abandon(observer)) return false;
    if (!step || (map->table && step % PASSES_PER_REFIT == 0)) {
      if (map->table) disparity_table_refit(map, true);
      evaluate(polishing, &polishing->now);
    }
    double gained = advance(polishing);
    total += gained;
    small = gained < tolerance * polishing->now.stress ? small + 1 : 0;
    outcome->converged = small == 2 || gained == 0;
  }
  store(map, polishing->now.x);
  outcome->after = polishing->now.stress, outcome->before = outcome->after + total;
  return true;
}

bool polish(Map *map, int passes, double tolerance, const Observer *observer, Error *error,
            Polished *outcome) {
  Arena arena = {.error = error};
  size_t size = (size_t)map->ndim * (size_t)map->landmarks->count;
  Polishing polishing = {.map = map};
  double *memory = NEW(&arena, double, 6 * size);
  bool done = lbfgs_init(&polishing.lbfgs, &arena, size);
  *outcome = (Polished){0};
  if (done) {
    polishing.now = (Iterate){0, memory, memory + size, memory + 2 * size};
    polishing.next = (Iterate){0, memory + 3 * size, memory + 4 * size, memory + 5 * size};
    for (int dim = 0; dim < map->ndim; dim++)
      for (int i = 0; i < map->landmarks->count; i++) *memory++ = *map_at(map, map->x, i, dim);
    done = iterate(&polishing, passes, tolerance, observer, outcome);
  }
  arena_free(&arena);
  return done;
}
