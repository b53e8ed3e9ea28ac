// Places each new object by its neighbours that have a place already. One object alone has local
// minima too, so a few candidates are each improved, and the best is kept.
#include <math.h>

#include "core/linalg.h"
#include "fit/graph.h"
#include "start/start.h"

enum { CANDIDATES = 6, ROUNDS = 8 };

typedef struct {
  Start *start;
  size_t ndim;
  int count;              // of the anchors
  double *anchor, *delta; // [count][ndim], [count]
  double *point, *best, *next, *mean, *values, *matrix, *work;
} Placing;

// Returns the stress of the point, and moves it by one majorization step.
static double improve(const Placing *placing) {
  double stress = 0, *point = placing->point;
  zero_doubles(placing->next, placing->ndim);
  for (int a = 0; a < placing->count; a++) {
    const double *anchor = placing->anchor + (size_t)a * placing->ndim;
    double square = 0;
    for (size_t k = 0; k < placing->ndim; k++)
      square += (point[k] - anchor[k]) * (point[k] - anchor[k]);
    double d = sqrt(square), ratio = d > 0 ? placing->delta[a] / d : 0;
    stress += (placing->delta[a] - d) * (placing->delta[a] - d);
    for (size_t k = 0; k < placing->ndim; k++)
      placing->next[k] += anchor[k] + ratio * (point[k] - anchor[k]);
  }
  for (size_t k = 0; k < placing->ndim; k++) point[k] = placing->next[k] / placing->count;
  return stress;
}

// Differences of squared distances are linear in the point, which makes this exact for exact data.
static void trilaterate(const Placing *placing) {
  size_t p = placing->ndim;
  double *offset = placing->work, *right = placing->next;
  zero_doubles(placing->mean, p), zero_doubles(right, p), zero_doubles(placing->matrix, p * p);
  for (size_t a = 0; a < (size_t)placing->count; a++)
    add_scaled(placing->mean, 1.0 / placing->count, placing->anchor + a * p, p);
  for (size_t a = 0; a < (size_t)placing->count; a++) {
    for (size_t k = 0; k < p; k++) offset[k] = placing->anchor[a * p + k] - placing->mean[k];
    add_scaled(right, (dot(offset, offset, p) - placing->delta[a] * placing->delta[a]) / 2, offset,
               p);
    for (size_t k = 0; k < p; k++) add_scaled(placing->matrix + k * p, offset[k], offset, p);
  }
  symmetric_eigen(placing->matrix, (int)p, placing->values, placing->work);
  copy_doubles(placing->point, placing->mean, p);
  for (size_t k = 0; k < p && placing->values[k] > 1e-9 * placing->values[0]; k++)
    add_scaled(placing->point, dot(placing->matrix + k * p, right, p) / placing->values[k],
               placing->matrix + k * p, p);
}

// The other candidates lie around the nearest anchor. They do not depend on the object's number.
static void place(const Placing *placing) {
  Random random = random_stream(0, 2);
  size_t p = placing->ndim, nearest = 0;
  double least = INFINITY;
  for (size_t a = 0; a < (size_t)placing->count; a++)
    if (placing->delta[a] < placing->delta[nearest]) nearest = a;
  for (int candidate = 0; candidate < CANDIDATES; candidate++) {
    if (!candidate) trilaterate(placing);
    for (size_t k = 0; candidate && k < p; k++)
      placing->point[k] = placing->anchor[nearest * p + k] +
                          (candidate - 1) * placing->delta[nearest] * random_signed(&random);
    double stress = INFINITY;
    for (int round = 0; round < ROUNDS; round++) stress = improve(placing);
    if (!(stress < least)) continue;
    least = stress;
    copy_doubles(placing->best, placing->point, p);
  }
}

static void gather_anchors(Placing *placing, const Graph *graph, int object, const int *wave,
                           const double *x) {
  int count;
  placing->count = 0;
  for (const Neighbour *next = graph_neighbours(graph, object, &count); count--; next++) {
    if (!wave[next->object] || wave[next->object] >= wave[object]) continue;
    for (size_t k = 0; k < placing->ndim; k++)
      placing->anchor[(size_t)placing->count * placing->ndim + k] =
          x[k * (size_t)placing->start->nobj + next->object];
    placing->delta[placing->count++] = next->delta;
  }
}

bool start_among_held(Start *start, double *x) {
  size_t n = (size_t)start->nobj, p = (size_t)start->ndim, queued = 0;
  Arena *arena = start->scratch;
  Placing placing = {.start = start,
                     .ndim = p,
                     .anchor = NEW(arena, double, n *p),
                     .delta = NEW(arena, double, n)};
  double **vectors[] = {&placing.point,  &placing.best,   &placing.next, &placing.mean,
                        &placing.values, &placing.matrix, &placing.work};
  for (size_t k = 0; k < COUNT_OF(vectors); k++) *vectors[k] = NEW(arena, double, p *(p + 2));
  int *queue = NEW(arena, int, n), *wave = NEW(arena, int, n), count; // wave 1 is held
  Graph graph;
  if (!graph_init(&graph, arena, &start->problem->pairs)) return false;
  for (size_t i = 0; i < n; i++)
    if (start->problem->held[i]) wave[queue[queued++] = (int)i] = 1;
  for (size_t done = 0; done < queued && !start->observer->should_abandon(); done++) {
    int object = queue[done];
    for (const Neighbour *next = graph_neighbours(&graph, object, &count); count--; next++)
      if (!wave[next->object]) wave[queue[queued++] = next->object] = wave[object] + 1;
    if (wave[object] == 1) continue;
    gather_anchors(&placing, &graph, object, wave, x);
    place(&placing);
    for (size_t k = 0; k < p; k++) x[k * n + (size_t)object] = placing.best[k];
  }
  return true;
}
