// Annealing may leave equal objects in different local minima, which no iteration joins again. An
// object moves to the point of its copy that is farthest on the map, if its Σ w (delta - d)² is
// lower there. Of two equal objects, that holds for one at least.
#include <math.h>

#include "base/linalg.h"
#include "fit/graph.h"
#include "fit/walk.h"
#include "start/moves.h"

enum { MOST_ROUNDS = 4 };
#define EQUAL 0.005 // the largest delta of equal objects, over `spread`
#define APART 0.03  // the least d at which they count as apart, likewise

typedef struct {
  double equal, apart;
} Bounds;

static Sums count_parted(void *context, const Batch *batch) {
  Bounds bounds = *(Bounds *)context;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++)
    if (batch->view.delta[at] <= bounds.equal && batch->distance[k] > bounds.apart &&
        weight_at(batch->view.weight, at) > 0)
      batch->tally[batch->pair[k].i]++, batch->tally[batch->pair[k].j]++;
  return (Sums){0};
}

static bool move_to_equal(const Start *start, const Graph *graph, Bounds bounds, int object,
                          double *x) {
  int nobj = start->nobj, ndim = start->ndim, count, equal = -1;
  const Neighbour *next = graph_neighbours(graph, object, &count);
  double farthest = bounds.apart * bounds.apart, gain = 0;
  for (int k = 0; k < count; k++) {
    if (next[k].delta > bounds.equal) continue;
    double square = squared_distance(x, nobj, ndim, object, next[k].object);
    if (square > farthest) farthest = square, equal = next[k].object;
  }
  for (int k = 0; equal >= 0 && k < count; k++) {
    PairValue pair = graph_value(graph, object, next + k);
    double here = pair.delta - sqrt(squared_distance(x, nobj, ndim, object, next[k].object));
    double there = pair.delta - sqrt(squared_distance(x, nobj, ndim, equal, next[k].object));
    gain += pair.weight * (here * here - there * there);
  }
  for (size_t at = 0; gain > 0 && at < (size_t)nobj * (size_t)ndim; at += (size_t)nobj)
    x[at + (size_t)object] = x[at + (size_t)equal];
  return gain > 0;
}

bool join_equal_objects(const Start *start, double spread, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  Arena arena = {.error = start->scratch->error};
  Bounds bounds = {EQUAL * spread, APART * spread};
  Graph graph = {0};
  double *parted = NEW(&arena, double, start->nobj);
  bool moved = parted != NULL;
  for (int round = 0; moved && round < MOST_ROUNDS; round++) {
    moved = false;
    if (!walk_with_tally(pairs, x, start->ndim, count_parted, &bounds, parted, (size_t)start->nobj,
                         arena.error))
      break;
    for (int i = 0; i < start->nobj && !failed(arena.error); i++)
      if (parted[i] > 0 && (graph.all || graph_init(&graph, &arena, pairs)))
        moved |= move_to_equal(start, &graph, bounds, i, x);
    moved = ranks_any(pairs->ranks, moved); // different CPUs may round differently
  }
  arena_free(&arena);
  return !failed(arena.error);
}
