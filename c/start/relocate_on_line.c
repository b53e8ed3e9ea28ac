// With weights an order has no simple stress. Each object in turn takes its best spot on the line.
#include "fit/graph.h"
#include "start/moves.h"
#include "start/place_point.h"

enum { MOST_WORK = 1 << 18 }; // neighbours looked at
#define LEAST_GAIN 1e-9       // of an object's stress

// True if it passes a neighbour, which iteration might never have done.
static bool hop(const Graph *graph, Spot *spot, int object, double *x) {
  const Neighbour *next = graph_neighbours(graph, object, &spot->count);
  if (!spot->count) return false;
  for (int k = 0; k < spot->count; k++, next++) {
    double *anchor = spot_anchor(spot, k);
    PairValue value = graph_value(graph, object, next);
    anchor[ANCHOR_DELTA] = value.delta, anchor[ANCHOR_WEIGHT] = value.weight;
    anchor[ANCHOR_POINT] = x[next->object];
  }
  spot_find(spot);
  double from = x[object], to = *spot->best;
  if (!(spot_stress(spot, &to) < (1 - LEAST_GAIN) * spot_stress(spot, &from))) return false;
  x[object] = to;
  for (int k = 0; k < spot->count; k++) {
    double at = spot_anchor(spot, k)[ANCHOR_POINT];
    if ((from < at) != (to < at)) return true;
  }
  return false;
}

bool hop_on_line(const Start *start, double *x, bool *moved) {
  const Pairs *pairs = &start->problem->pairs;
  Arena arena = {.error = start->scratch->error};
  Graph graph;
  Spot spot;
  if (graph_init(&graph, &arena, pairs) && spot_init(&spot, &arena, start->nobj, 1, false)) {
    size_t n = (size_t)start->nobj, first = random_below(start->random, n);
    size_t count = MIN(n, 1 + MOST_WORK * n / (2 * pairs->count));
    *moved = count < n;
    for (size_t k = 0; k < count; k++) *moved |= hop(&graph, &spot, (int)((first + k) % n), x);
  }
  arena_free(&arena);
  return !failed(arena.error);
}
