// Union-find (disjoint sets) with path halving: the connected components of a graph on the objects.
#pragma once
#include "parallel/ranks.h"

typedef struct {
  int nobj, count;
  int *parent;
  int *size; // at each group's root, which is its first object
} UnionFind;

// Each object begins alone.
bool union_find_init(UnionFind *groups, Arena *arena, int nobj);

static inline int union_find_root(const UnionFind *groups, int object) {
  int *parent = groups->parent;
  while (parent[object] != object) object = parent[object] = parent[parent[object]];
  return object;
}

// Returns how many pairs of objects have come into one group.
size_t union_find_join(UnionFind *groups, int a, int b);

// The root of the largest group.
int union_find_largest(const UnionFind *groups);

// Each rank has joined some pairs. Afterwards all have joined them all.
void union_find_merge(UnionFind *groups, Ranks ranks);
