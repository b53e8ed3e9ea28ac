// Objects that are joined into groups, pair by pair.
#pragma once
#include "parallel/ranks.h"

typedef struct {
  int nobj, count;
  int *parent;
  int *size; // at each group's root, which is its first object
} Groups;

// Each object begins alone.
bool groups_init(Groups *groups, Arena *arena, int nobj);

static inline int groups_root(const Groups *groups, int object) {
  int *parent = groups->parent;
  while (parent[object] != object) object = parent[object] = parent[parent[object]];
  return object;
}

// Returns how many pairs of objects have come into one group.
size_t groups_join(Groups *groups, int a, int b);

// Each rank has joined some pairs. Afterwards all have joined them all.
void groups_merge(Groups *groups, Ranks ranks);
