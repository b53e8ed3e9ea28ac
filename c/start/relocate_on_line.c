// With weights or missing pairs, an order's stress has no simple formula as in reorder.c. So each
// object in turn moves to its best point on the line (place_point.h).
#include "fit/graph.h"
#include "start/moves.h"
#include "start/place_point.h"

enum { MOST_WORK = 1 << 18 }; // neighbours looked at
#define LEAST_GAIN 1e-9       // of an object's stress

// True if it passes a neighbour, which iteration might never have done.
static bool relocate(const Graph *graph, PointFit *point_fit, int object, double *x) {
  const Neighbour *next = graph_neighbours(graph, object, &point_fit->count);
  if (!point_fit->count) return false;
  for (int k = 0; k < point_fit->count; k++, next++) {
    double *anchor = point_anchor(point_fit, k);
    PairValue value = graph_value(graph, object, next);
    anchor[ANCHOR_DELTA] = value.delta, anchor[ANCHOR_WEIGHT] = value.weight;
    anchor[ANCHOR_POINT] = x[next->object];
  }
  place_point(point_fit);
  double from = x[object], to = *point_fit->best;
  if (!(point_stress(point_fit, &to) < (1 - LEAST_GAIN) * point_stress(point_fit, &from)))
    return false;
  x[object] = to;
  for (int k = 0; k < point_fit->count; k++) {
    double at = point_anchor(point_fit, k)[ANCHOR_POINT];
    if ((from < at) != (to < at)) return true;
  }
  return false;
}

bool relocate_on_line(const Start *start, double *x, bool *moved) {
  const Pairs *pairs = &start->problem->pairs;
  Arena arena = {.error = start->scratch->error};
  Graph graph;
  PointFit point_fit;
  if (graph_init(&graph, &arena, pairs) &&
      point_fit_init(&point_fit, &arena, start->nobj, 1, false)) {
    size_t n = (size_t)start->nobj, first = random_below(start->random, n);
    size_t count = MIN(n, 1 + MOST_WORK * n / (2 * pairs->count));
    *moved = count < n;
    for (size_t k = 0; k < count; k++)
      *moved |= relocate(&graph, &point_fit, (int)((first + k) % n), x);
  }
  arena_free(&arena);
  return !failed(arena.error);
}
