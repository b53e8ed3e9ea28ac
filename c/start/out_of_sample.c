// The start of --fix. New objects are placed one at a time (place_point.h), in breadth-first order
// from the held ones, each against its neighbours of earlier levels. If new objects have pairs with
// each other, each is then placed again against all its neighbours.
#include <math.h>

#include "base/linalg.h"
#include "fit/graph.h"
#include "parallel/sort.h"
#include "start/place_point.h"
#include "start/start.h"

enum { HELD = 1, ROUNDS_AMONG_ALL = 3, THOROUGH_UP_TO = 100000 }; // the last in pairs
#define DUPLICATES 0.005 // of an object's mean dissimilarity
#define AS_GOOD 1.25     // times the least stress; one object's local minima are about so far apart

typedef struct {
  const Pairs *pairs;
  Graph graph;
  PointFit point_fit;
  int *level;  // per object: its breadth-first level, from HELD up
  Keyed order; // the new objects
  size_t count;
  bool linked; // some pair joins two new objects
} NewObjects;

// Orders the new objects by level, and then by their sum of delta, so that numbering has no effect.
static bool find_levels(NewObjects *added, const bool *held, Arena *arena) {
  int nobj = added->pairs->nobj, *queue = NEW(arena, int, nobj), queued = 0, count;
  int *level = added->level = NEW(arena, int, nobj);
  if (!keyed_new(arena, (size_t)nobj, &added->order)) return false;
  for (int i = 0; i < nobj; i++)
    if (held[i]) level[queue[queued++] = i] = HELD;
  for (int done = 0; done < queued; done++) {
    int object = queue[done];
    if (held[object] && queued == nobj) continue; // every object has its level
    double total = 0;
    for (const Neighbour *next = graph_neighbours(&added->graph, object, &count); count--; next++) {
      if (!level[next->object]) level[queue[queued++] = next->object] = level[object] + 1;
      added->linked |= !held[object] && !held[next->object];
      total += next->delta;
    }
    if (held[object]) continue;
    added->order.key[added->count] = (uint64_t)level[object] << 32 | key_of(total) >> 32;
    added->order.position[added->count++] = (uint32_t)object;
  }
  return sort_keyed(arena->error, added->order, added->count);
}

// An object that is equal to a held one belongs with it, even if both would fit a little better
// elsewhere. Returns the held neighbour that may be such a one, or -1.
static int held_duplicate(NewObjects *added, int object) {
  int count, duplicate = -1;
  const Neighbour *next = graph_neighbours(&added->graph, object, &count);
  double total = 0, least = INFINITY;
  for (int k = 0; k < count; k++, next++) {
    total += next->delta;
    if (added->level[next->object] == HELD && next->delta < least)
      least = next->delta, duplicate = next->object;
  }
  return least * count <= DUPLICATES * total ? duplicate : -1;
}

static void place(NewObjects *added, int object, bool among_all, double *x) {
  const Pairs *pairs = added->pairs;
  PointFit *point_fit = &added->point_fit;
  size_t n = (size_t)pairs->nobj;
  int count;
  point_fit->count = 0;
  for (const Neighbour *next = graph_neighbours(&added->graph, object, &count); count--; next++) {
    if (!among_all && added->level[next->object] >= added->level[object]) continue;
    double *anchor = point_anchor(point_fit, point_fit->count++);
    PairValue value = graph_value(&added->graph, object, next);
    anchor[ANCHOR_DELTA] = value.delta, anchor[ANCHOR_WEIGHT] = value.weight;
    for (size_t k = 0; k < point_fit->ndim; k++) anchor[ANCHOR_POINT + k] = x[k * n + next->object];
  }
  place_point(point_fit);
  int duplicate = held_duplicate(added, object);
  for (size_t k = 0; duplicate >= 0 && k < point_fit->ndim; k++)
    point_fit->point[k] = x[k * n + duplicate];
  if (duplicate >= 0 && point_stress(point_fit, point_fit->point) <=
                            AS_GOOD * point_stress(point_fit, point_fit->best))
    copy_doubles(point_fit->best, point_fit->point, point_fit->ndim);
  for (size_t k = 0; k < point_fit->ndim; k++) point_fit->point[k] = x[k * n + object];
  if (among_all &&
      point_stress(point_fit, point_fit->point) <= point_stress(point_fit, point_fit->best))
    return;
  for (size_t k = 0; k < point_fit->ndim; k++) x[k * n + object] = point_fit->best[k];
}

bool start_out_of_sample(Start *start, const double *held, double *x) {
  const Problem *problem = start->problem;
  NewObjects added = {.pairs = &problem->pairs};
  size_t *done = RESUMABLE(start->resume, size_t, 1);
  if (!point_fit_init(&added.point_fit, start->scratch, start->nobj, start->ndim,
                      problem->ndat <= THOROUGH_UP_TO && !start->rough) ||
      !graph_init(&added.graph, start->scratch, added.pairs) ||
      !find_levels(&added, problem->held, start->scratch))
    return false;
  if (!*done) copy_doubles(x, held, (size_t)start->nobj * (size_t)start->ndim);
  while (*done < added.count * (added.linked ? 1 + ROUNDS_AMONG_ALL : 1)) {
    place(&added, (int)added.order.position[*done % added.count], *done >= added.count, x);
    ++*done;
    if (start_pauses(start, "placing the new objects")) return false;
  }
  return true;
}
