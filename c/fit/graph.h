// Each object's neighbours: the objects with which it has a pair.
#pragma once
#include "base/memory.h"
#include "pairs/source.h"

typedef struct {
  int object;
  float delta; // enough for a start
} Neighbour;

typedef struct {
  const Pairs *pairs; // a missing pair of a triangle has weight 0
  size_t *first;      // [nobj + 1], for a list
  Neighbour *all;     // of a list; for a triangle, room for one object's
  PairValue *values;  // in a triangle, those of the neighbours last asked for
} Graph;

bool graph_init(Graph *graph, Arena *arena, const Pairs *pairs);

// Valid until the next call.
const Neighbour *graph_neighbours(const Graph *graph, int object, int *count);

// The exact values of the pair with one of the neighbours last asked for.
PairValue graph_value(const Graph *graph, int object, const Neighbour *neighbour);
