#include "fit/graph.h"

enum { PICKED = 256 }; // pairs at a time

bool graph_init(Graph *graph, Arena *arena, const Pairs *pairs) {
  size_t nobj = (size_t)pairs->nobj;
  *graph = (Graph){.pairs = pairs,
                   .all = NEW(arena, Neighbour, is_triangle(pairs) ? nobj : 2 * pairs->count)};
  if (is_triangle(pairs)) return (graph->values = NEW(arena, PairValue, nobj)) != NULL;
  size_t *next = graph->first = NEW(arena, size_t, nobj + 2);
  if (!next) return false;
  for (size_t k = 0; k < pairs->count; k++) {
    Pair pair = pair_after(pairs, k, (Pair){0, 0});
    next[pair.i + 2]++, next[pair.j + 2]++;
  }
  for (size_t i = 2; i <= nobj; i++) next[i] += next[i - 1];
  for (size_t k = 0; k < pairs->count; k++) {
    Pair pair = pair_after(pairs, k, (Pair){0, 0});
    float delta = pairs->delta ? (float)stored_delta(pairs)[k] : 0;
    graph->all[next[pair.i + 1]++] = (Neighbour){pair.j, delta};
    graph->all[next[pair.j + 1]++] = (Neighbour){pair.i, delta};
  }
  return true;
}

const Neighbour *graph_neighbours(const Graph *graph, int object, int *count) {
  const Pairs *pairs = graph->pairs;
  if (graph->first) {
    *count = (int)(graph->first[object + 1] - graph->first[object]);
    return graph->all + graph->first[object];
  }
  *count = 0;
  for (int other = 0; other < pairs->nobj;) {
    Pair list[PICKED];
    double delta[PICKED], weight[PICKED];
    size_t picked = 0;
    for (; picked < PICKED && other < pairs->nobj; other++)
      if (other != object) list[picked++] = pair_of(object, other);
    pairs_pick(pairs, list, picked, delta, weight);
    for (size_t k = 0; k < picked; k++)
      if (weight[k] > 0) {
        graph->values[*count] = (PairValue){delta[k], weight[k]};
        graph->all[(*count)++] = (Neighbour){list[k].i + list[k].j - object, (float)delta[k]};
      }
  }
  return graph->all;
}

PairValue graph_value(const Graph *graph, int object, const Neighbour *neighbour) {
  if (graph->values) return graph->values[neighbour - graph->all];
  return pair_value(graph->pairs, pair_position(graph->pairs, pair_of(object, neighbour->object)));
}
