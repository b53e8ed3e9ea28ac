#include "parallel/union_find.h"

bool union_find_init(UnionFind *groups, Arena *arena, int nobj) {
  *groups = (UnionFind){nobj, nobj, NEW(arena, int, nobj), NEW(arena, int, nobj)};
  for (int k = 0; groups->size && k < nobj; k++) groups->parent[k] = k, groups->size[k] = 1;
  return groups->size != NULL;
}

size_t union_find_join(UnionFind *groups, int a, int b) {
  a = union_find_root(groups, a), b = union_find_root(groups, b);
  if (a == b) return 0;
  size_t gained = (size_t)groups->size[a] * (size_t)groups->size[b];
  groups->parent[MAX(a, b)] = MIN(a, b);
  groups->size[MIN(a, b)] += groups->size[MAX(a, b)];
  groups->size[MAX(a, b)] = 0;
  groups->count--;
  return gained;
}

int union_find_largest(const UnionFind *groups) {
  int largest = 0;
  for (int k = 0; k < groups->nobj; k++)
    if (groups->size[k] > groups->size[largest]) largest = k;
  return largest;
}

// Each object is joined to the least root that any rank has for it, until the ranks agree.
void union_find_merge(UnionFind *groups, Ranks ranks) {
  for (bool changed = ranks.last; changed; changed = ranks_any(ranks, changed)) {
    uint64_t *root = ranks_scratch((size_t)groups->nobj * sizeof *root);
    for (int k = 0; k < groups->nobj; k++) root[k] = (uint64_t)union_find_root(groups, k);
    ranks_combine(ranks, COMBINE_LEAST, root, (size_t)groups->nobj);
    changed = false;
    for (int k = 0; k < groups->nobj; k++) changed |= union_find_join(groups, k, (int)root[k]) > 0;
  }
}
