#include "core/groups.h"

bool groups_init(Groups *groups, Arena *arena, int nobj) {
  *groups = (Groups){nobj, NEW(arena, int, nobj), NEW(arena, int, nobj)};
  for (int k = 0; groups->size && k < nobj; k++) groups->parent[k] = k, groups->size[k] = 1;
  return groups->size != NULL;
}

size_t groups_join(Groups *groups, int a, int b) {
  a = groups_root(groups, a), b = groups_root(groups, b);
  if (a == b) return 0;
  size_t gained = (size_t)groups->size[a] * (size_t)groups->size[b];
  groups->parent[MAX(a, b)] = MIN(a, b);
  groups->size[MIN(a, b)] += groups->size[MAX(a, b)];
  groups->size[MAX(a, b)] = 0;
  groups->count--;
  return gained;
}
