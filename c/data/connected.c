// Checks by union-find that the pairs present connect all objects. If they do not, stress says
// nothing of where the components lie relative to each other.
#include <math.h>
#include <stdio.h>

#include "data/data.h"
#include "pairs/view.h"
#include "parallel/union_find.h"

enum { GROUPS_NAMED = 5 };

static void refuse_groups(const Data *data, const UnionFind *groups, Error *error) {
  char named[GROUPS_NAMED * (sizeof(Excerpt) + 40)] = "";
  for (int object = 0, listed = 0, used = 0; object < data->pairs.nobj; object++) {
    int size = groups->size[object];
    if (!size || listed++ >= GROUPS_NAMED) continue;
    used += snprintf(named + used, sizeof named - (size_t)used, "%s%d object%s (%s%s)",
                     used ? ", " : "", size, size > 1 ? "s" : "", size > 1 ? "such as " : "",
                     excerpt(data->labels.items[object]).text);
  }
  fail(error,
       "the objects are not connected: they form %d groups with no pair between them: %s%s. "
       "Add pairs that link the groups, or map each group alone",
       groups->count, named, groups->count > GROUPS_NAMED ? ", ..." : "");
}

bool data_check_connected(const Data *data, const bool *held, Error *error) {
  const Pairs *pairs = &data->pairs;
  if (data->ndat == triangle_size(pairs->nobj) || is_known_valid(pairs)) return true;
  Arena arena = {.error = error};
  UnionFind groups;
  if (union_find_init(&groups, &arena, pairs->nobj)) {
    for (int object = 0, anchor = -1; held && object < pairs->nobj; object++)
      if (held[object]) union_find_join(&groups, anchor < 0 ? anchor = object : anchor, object);
    Pair pair = {0, 0};
    PairView view = view_on(pairs);
    while (groups.count > 1 && view_next(&view))
      for (size_t k = view.first; k < view.end && groups.count > 1; k++) {
        pair = view_pair(&view, k, pair);
        if (!isnan(view.delta[k])) union_find_join(&groups, pair.i, pair.j);
      }
    view_close(&view);
    union_find_merge(&groups, pairs->ranks);
    if (groups.count > 1) refuse_groups(data, &groups, error);
  }
  arena_free(&arena);
  return !failed(error);
}
