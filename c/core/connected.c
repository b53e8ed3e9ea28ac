// Whether the pairs present link all objects. Without that, groups float freely in a map.
#include <math.h>
#include <stdio.h>

#include "core/data.h"

enum { GROUPS_NAMED = 5 };

static int root_of(int *parent, int object) {
  while (parent[object] != object) object = parent[object] = parent[parent[object]];
  return object;
}

static void refuse_groups(const Data *data, int *parent, int *size, int groups, Error *error) {
  char named[GROUPS_NAMED * (sizeof(Excerpt) + 40)] = "";
  for (int object = 0; object < data->pairs.nobj; object++) size[root_of(parent, object)]++;
  for (int object = 0, listed = 0, used = 0; object < data->pairs.nobj; object++) {
    if (!size[object] || listed++ >= GROUPS_NAMED) continue;
    used += snprintf(named + used, sizeof named - (size_t)used, "%s%d object%s (%s%s)",
                     used ? ", " : "", size[object], size[object] > 1 ? "s" : "",
                     size[object] > 1 ? "such as " : "", excerpt(data->labels.items[object]).text);
  }
  fail(error,
       "the objects are not connected: they form %d groups with no pair between them: %s%s. "
       "Add pairs that link the groups, or map each group alone",
       groups, named, groups > GROUPS_NAMED ? ", ..." : "");
}

bool data_check_connected(const Data *data, const bool *held, Error *error) {
  const Pairs *pairs = &data->pairs;
  if (data->ndat == triangle_size(pairs->nobj)) return true;
  Arena arena = {.error = error};
  int *parent = NEW(&arena, int, pairs->nobj), *size = NEW(&arena, int, pairs->nobj);
  if (size) {
    int groups = pairs->nobj;
    for (int object = 0, anchor = -1; object < pairs->nobj; object++) {
      if (held && held[object] && anchor < 0) anchor = object;
      parent[object] = held && held[object] ? anchor : object;
      groups -= parent[object] != object;
    }
    Pair pair = {0, 0};
    for (size_t k = 0; k < pairs->count && groups > 1; k++) {
      pair = pair_after(pairs, k, pair);
      if (isnan(pairs->delta[k])) continue;
      int a = root_of(parent, pair.i), b = root_of(parent, pair.j);
      parent[MAX(a, b)] = MIN(a, b);
      groups -= a != b;
    }
    if (groups > 1) refuse_groups(data, parent, size, groups, error);
  }
  arena_free(&arena);
  return !failed(error);
}
