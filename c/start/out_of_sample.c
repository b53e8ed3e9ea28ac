// Places each new object by its neighbours that have a place already, in waves outwards from the
// held ones. If new objects have pairs with each other, each is then placed again among all.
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
  int *wave;   // per object
  Keyed order; // the new objects
  size_t count;
  bool linked; // some pair joins two new objects
} Placing;

// Within a wave the order follows the data, and not the objects' numbers.
static bool find_waves(Placing *placing, const bool *held, Arena *arena) {
  int nobj = placing->pairs->nobj, *queue = NEW(arena, int, nobj), queued = 0, count;
  int *wave = placing->wave = NEW(arena, int, nobj);
  if (!keyed_new(arena, (size_t)nobj, &placing->order)) return false;
  for (int i = 0; i < nobj; i++)
    if (held[i]) wave[queue[queued++] = i] = HELD;
  for (int done = 0; done < queued; done++) {
    int object = queue[done];
    if (held[object] && queued == nobj) continue; // it has nobody left to reach
    double reach = 0;
    for (const Neighbour *next = graph_neighbours(&placing->graph, object, &count); count--;
         next++) {
      if (!wave[next->object]) wave[queue[queued++] = next->object] = wave[object] + 1;
      placing->linked |= !held[object] && !held[next->object];
      reach += next->delta;
    }
    if (held[object]) continue;
    placing->order.key[placing->count] = (uint64_t)wave[object] << 32 | key_of(reach) >> 32;
    placing->order.position[placing->count++] = (uint32_t)object;
  }
  return sort_keyed(arena->error, placing->order, placing->count);
}

// An object that is equal to a held one belongs with it, even if both would fit a little better
// elsewhere. Returns the held neighbour that may be such a one, or -1.
static int held_duplicate(Placing *placing, int object) {
  int count, duplicate = -1;
  const Neighbour *next = graph_neighbours(&placing->graph, object, &count);
  double total = 0, least = INFINITY;
  for (int k = 0; k < count; k++, next++) {
    total += next->delta;
    if (placing->wave[next->object] == HELD && next->delta < least)
      least = next->delta, duplicate = next->object;
  }
  return least * count <= DUPLICATES * total ? duplicate : -1;
}

static void place(Placing *placing, int object, bool among_all, double *x) {
  const Pairs *pairs = placing->pairs;
  PointFit *point_fit = &placing->point_fit;
  size_t n = (size_t)pairs->nobj;
  int count;
  point_fit->count = 0;
  for (const Neighbour *next = graph_neighbours(&placing->graph, object, &count); count--; next++) {
    if (!among_all && placing->wave[next->object] >= placing->wave[object]) continue;
    double *anchor = point_anchor(point_fit, point_fit->count++);
    PairValue value = graph_value(&placing->graph, object, next);
    anchor[ANCHOR_DELTA] = value.delta, anchor[ANCHOR_WEIGHT] = value.weight;
    for (size_t k = 0; k < point_fit->ndim; k++) anchor[ANCHOR_POINT + k] = x[k * n + next->object];
  }
  place_point(point_fit);
  int duplicate = held_duplicate(placing, object);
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
  Placing placing = {.pairs = &problem->pairs};
  size_t *done = RESUMABLE(start->resume, size_t, 1);
  if (!point_fit_init(&placing.point_fit, start->scratch, start->nobj, start->ndim,
                      problem->ndat <= THOROUGH_UP_TO) ||
      !graph_init(&placing.graph, start->scratch, placing.pairs) ||
      !find_waves(&placing, problem->held, start->scratch))
    return false;
  if (!*done) copy_doubles(x, held, (size_t)start->nobj * (size_t)start->ndim);
  while (*done < placing.count * (placing.linked ? 1 + ROUNDS_AMONG_ALL : 1)) {
    place(&placing, (int)placing.order.position[*done % placing.count], *done >= placing.count, x);
    ++*done;
    if (start_pauses(start, "placing the new objects")) return false;
  }
  return true;
}
