#include "fit/coarse.h"

#include "base/linalg.h"
#include "fit/graph.h"

enum { GROUPS_WANTED = 600, LEAST_SIZE = 8 };

// Grows each group outwards from its first object. One that stays small joins a neighbour.
static void form_groups(Coarse *coarse, const Graph *graph, int *queue) {
  int size = MAX(LEAST_SIZE, coarse->nobj / GROUPS_WANTED), *group = coarse->group;
  for (int i = 0; i < coarse->nobj; i++) group[i] = -1;
  for (int seed = 0; seed < coarse->nobj; seed++) {
    if (group[seed] >= 0) continue;
    int members = 1, beside = -1, count;
    group[queue[0] = seed] = coarse->groups;
    for (int done = 0; done < members && members < size; done++) {
      const Neighbour *next = graph_neighbours(graph, queue[done], &count);
      for (; count-- && members < size; next++) {
        if (group[next->object] < 0) group[queue[members++] = next->object] = coarse->groups;
        else if (group[next->object] != coarse->groups) beside = group[next->object];
      }
    }
    if (2 * members >= size || beside < 0) coarse->groups++;
    else
      while (members--) group[queue[members]] = beside;
  }
}

bool coarse_init(Coarse *coarse, Arena *arena, const Pairs *pairs) {
  *coarse = (Coarse){.nobj = pairs->nobj, .group = NEW(arena, int, pairs->nobj)};
  Arena scratch = {.error = arena->error};
  Graph graph;
  int *queue = NEW(&scratch, int, pairs->nobj);
  if (graph_init(&graph, &scratch, pairs)) form_groups(coarse, &graph, queue);
  arena_free(&scratch);
  coarse->sums = NEW(arena, double, coarse->groups);
  return cholesky_init(&coarse->factor, arena, coarse->groups);
}

bool coarse_factor(Coarse *coarse, const Pairs *pairs, const double *weight) {
  cholesky_clear(&coarse->factor);
  for (size_t k = 0; k < pairs->count; k++) {
    Pair pair = pair_after(pairs, k, (Pair){0, 0});
    pair = pair_of(coarse->group[pair.i], coarse->group[pair.j]);
    if (pair.i != pair.j) cholesky_link(&coarse->factor, pair, weight_at(weight, k));
  }
  cholesky_row(&coarse->factor, 0)[0] *= 2; // makes it definite; solutions change only by a shift
  return cholesky_factor(&coarse->factor);
}

void coarse_add(const Coarse *coarse, const double *residual, double *out) {
  zero_doubles(coarse->sums, (size_t)coarse->groups);
  for (int i = 0; i < coarse->nobj; i++) coarse->sums[coarse->group[i]] += residual[i];
  cholesky_solve(&coarse->factor, coarse->sums, 1);
  for (int i = 0; i < coarse->nobj; i++) out[i] += coarse->sums[coarse->group[i]];
}
