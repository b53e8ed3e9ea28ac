// Landmark MDS (de Silva and Tenenbaum 2002), with shortest paths in place of missing pairs. A few
// far-apart landmarks are scaled classically, giving eigenpairs K and Λ. An object whose squared
// path lengths to them are s is then put at x = -Λ^-½ K' s / 2, and the map is centred.
#include <math.h>

#include "base/linalg.h"
#include "fit/graph.h"
#include "start/start.h"

enum { LEAST_LANDMARKS = 40, LANDMARKS_PER_DIMENSION = 4 };

// A binary heap of objects by distance.
typedef struct {
  double *distance;
  int *heap, *place; // place is 1 + the position in the heap, or 0
  int count;
} Frontier;

static void put_in_heap(Frontier *frontier, int object, int at) {
  frontier->heap[at] = object;
  frontier->place[object] = at + 1;
}

static void decrease_key(Frontier *frontier, int object, double distance) {
  int at = frontier->place[object] ? frontier->place[object] - 1 : frontier->count++;
  frontier->distance[object] = distance;
  for (; at && frontier->distance[frontier->heap[(at - 1) / 2]] > distance; at = (at - 1) / 2)
    put_in_heap(frontier, frontier->heap[(at - 1) / 2], at);
  put_in_heap(frontier, object, at);
}

static int take_nearest(Frontier *frontier) {
  const double *distance = frontier->distance;
  int *heap = frontier->heap, nearest = heap[0], last = heap[--frontier->count], at = 0;
  for (int child = 1; child < frontier->count; at = child, child = 2 * at + 1) {
    child += child + 1 < frontier->count && distance[heap[child + 1]] < distance[heap[child]];
    if (distance[heap[child]] >= distance[last]) break;
    put_in_heap(frontier, heap[child], at);
  }
  put_in_heap(frontier, last, at);
  frontier->place[nearest] = 0;
  return nearest;
}

// Dijkstra's algorithm. False when it is abandoned.
static bool shortest_paths(const Start *start, Frontier *frontier, const Graph *graph, int source) {
  int nobj = graph->pairs->nobj, count;
  double *distance = frontier->distance;
  const Neighbour *next = graph_neighbours(graph, source, &count);
  for (int i = 0; i < nobj; i++) distance[i] = INFINITY;
  if (count == nobj - 1) { // nothing is missing
    for (distance[source] = 0; count--; next++) distance[next->object] = next->delta;
    return true;
  }
  for (decrease_key(frontier, source, 0); frontier->count;) {
    if (should_abandon(start->observer)) return false;
    int object = take_nearest(frontier);
    for (next = graph_neighbours(graph, object, &count); count--; next++)
      if (distance[object] + next->delta < distance[next->object])
        decrease_key(frontier, next->object, distance[object] + next->delta);
  }
  return true;
}

// Each landmark is the object farthest from those before. Fills squares[count][nobj]. For a pause,
// one more row keeps each object's least square, and landmarks[count + 1] how many are chosen.
static bool measure_landmarks(Start *start, int count, int *landmarks, double *squares) {
  size_t n = (size_t)start->nobj;
  Graph graph;
  Frontier frontier = {.heap = NEW(start->scratch, int, n), .place = NEW(start->scratch, int, n)};
  double *gap = squares + (size_t)count * n;
  int *known = landmarks + count + 1;
  if (!graph_init(&graph, start->scratch, &start->problem->pairs)) return false;
  if (!*known) landmarks[(*known)++] = (int)random_below(start->random, n);
  for (int k = *known - 1; k < count; k++) {
    int farthest = landmarks[k];
    double *row = frontier.distance = squares + (size_t)k * n;
    if (!shortest_paths(start, &frontier, &graph, farthest)) return false;
    for (size_t i = 0; i < n; i++) {
      row[i] *= row[i];
      gap[i] = k ? MIN(gap[i], row[i]) : row[i];
    }
    for (int i = 0; i < start->nobj; i++)
      if (gap[i] > gap[farthest]) farthest = i;
    landmarks[(*known)++] = farthest;
    if (start_pauses(start, "finding shortest paths")) return false;
  }
  return true;
}

bool start_pivot(Start *start, double *x) {
  int count = MIN(start->nobj, MAX(LEAST_LANDMARKS, LANDMARKS_PER_DIMENSION * start->ndim));
  size_t n = (size_t)start->nobj, m = (size_t)count;
  int *landmarks = RESUMABLE(start->resume, int, m + 2);
  double *squares = RESUMABLE(start->resume, double, (m + 1) * n);
  double *inner = NEW(start->scratch, double, m *m);
  double *values = NEW(start->scratch, double, m), *work = NEW(start->scratch, double, m *(m + 2));
  if (!work || !measure_landmarks(start, count, landmarks, squares)) return false;
  for (size_t a = 0; a < m; a++)
    for (size_t b = 0; b < m; b++)
      work[a * m + b] = -(squares[a * n + landmarks[b]] + squares[b * n + landmarks[a]]) / 4;
  centre(work, count, count);
  transpose(inner, work, m, m);
  centre(inner, count, count);
  symmetric_eigen(inner, count, values, work);
  for (start->spanned = 0;
       start->spanned < start->ndim && values[start->spanned] > 1e-6 * values[0]; start->spanned++)
    scale_by(inner + (size_t)start->spanned * m, -0.5 / sqrt(values[start->spanned]), m);
  zero_doubles(x, n * (size_t)start->ndim);
  combine(x, start->spanned, inner, squares, count, n);
  centre(x, start->nobj, start->ndim);
  // Objects with the same paths to all landmarks would never part.
  double nudge = 1e-6 * sqrt(dot(x, x, n) / (double)n);
  for (size_t k = 0; k < n * (size_t)start->spanned; k++)
    x[k] += nudge * random_signed(start->random);
  return true;
}
