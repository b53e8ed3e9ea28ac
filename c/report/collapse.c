// A transformed fit can make its stress empty: if some objects are farther from the rest than any
// of the rest are from each other, the rest shrink to a point.
#include "base/linalg.h"
#include "report/diagnose.h"

// A pair has collapsed when its distance is below both shares: of a typical distance, and of its
// own dissimilarity. Where the data's order invites a collapse, its beginning is enough. A sample
// cannot show that of the order.
typedef struct {
  double stress, of_typical, of_own, of_pairs;
} Collapse;

static const Collapse COMPLETE = {1e-4, 0.01, 0.1, 0.1}, BEGUN = {1e-2, 0.5, 0.25, 0.1},
                      SAMPLED = {1e-2, 0.25, 0.25, 0.25};

// Those outside the largest group.
static const char *name_outsiders(const Result *result, const UnionFind *groups, Arena *scratch) {
  bool *outside = NEW(scratch, bool, groups->nobj);
  for (int k = 0, largest = union_find_largest(groups); outside && k < groups->nobj; k++)
    outside[k] = union_find_root(groups, k) != largest;
  return name_chosen(scratch, result->labels.items, outside, groups->nobj, FEW_NAMED);
}

// Joins the pairs below the largest dissimilarity, in their order. True if at some point the
// pairs so far were all those within the groups.
static bool order_separates(const Problem *problem, UnionFind *groups) {
  const Pairs *pairs = &problem->sorted.pairs;
  Span own = own_partition(pairs);
  size_t top = sorted_last_tie(&problem->sorted), end = MIN(own.end, top);
  struct {
    size_t within;
    int groups;
    bool separates;
  } so_far = {0, groups->count, false};
  // The ranks take turns, and the first is seldom followed.
  for (int rank = 0; rank <= pairs->ranks.last && groups->count > 1; rank++) {
    for (size_t k = own.first; rank == pairs->ranks.own && k < end && groups->count > 1; k++) {
      Pair pair = pair_after(pairs, k, (Pair){0, 0});
      so_far.within += union_find_join(groups, pair.i, pair.j);
      so_far.separates |=
          so_far.within == k + 1 && (double)so_far.within >= BEGUN.of_pairs * (double)pairs->count;
    }
    so_far.groups = groups->count;
    ranks_broadcast(pairs->ranks, rank, &so_far, sizeof so_far);
    ranks_broadcast(pairs->ranks, rank, groups->parent, (size_t)groups->nobj * sizeof(int));
    ranks_broadcast(pairs->ranks, rank, groups->size, (size_t)groups->nobj * sizeof(int));
    groups->count = so_far.groups;
  }
  return so_far.separates || groups->count > 1;
}

static size_t join_collapsed(const Block *block, int ndim, Collapse rule, UnionFind *groups) {
  const Pairs *pairs = &block->problem->pairs;
  double typical = total_of(pairs, pairs->delta) / (double)block->problem->ndat;
  size_t collapsed = 0;
  Pair pair = {0, 0};
  for (PairView view = view_on(pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++) { // a missing pair has delta 0
      pair = view_pair(&view, k, pair);
      double near = MIN(rule.of_typical * typical, rule.of_own * view.delta[k]) / block->length;
      if (squared_distance(block->x, pairs->nobj, ndim, pair.i, pair.j) < near * near)
        collapsed++, union_find_join(groups, pair.i, pair.j);
    }
  return ranks_combined(pairs->ranks, COMBINE_SUM, collapsed);
}

// A sample has too few pairs to show the clusters.
static const char *farthest_object(const Sampling *sampling, const Result *result) {
  const float *mean_delta = sampling->map->outcome.pilot.mean_delta;
  int farthest = 0;
  for (int i = 0; i < result->nobj; i++)
    if (mean_delta[i] > mean_delta[farthest]) farthest = i;
  return result->labels.items[farthest];
}

static bool warn_of_collapse(const Report *report, Result *result, Collapse rule, Arena *scratch) {
  double collapsed = 0, present = 0;
  UnionFind groups;
  if (result->stress > rule.stress || !union_find_init(&groups, scratch, (int)result->nobj))
    return false;
  for (const Block *block = report->blocks; block < report->blocks + report->count; block++) {
    collapsed += (double)join_collapsed(block, (int)result->ndim, rule, &groups);
    present += (double)block->problem->ndat;
  }
  if (collapsed < rule.of_pairs * present) return false;
  union_find_merge(&groups, report->problem->pairs.ranks);
  const char *apart = report->sampling ? farthest_object(report->sampling, result)
                                       : name_outsiders(result, &groups, scratch);
  return apart &&
         warnings_add(
             report->arena, &result->warnings, "collapse",
             "the %s fit collapsed into clusters: %.0f%% of the pairs are near one point, so its "
             "low stress is empty; fit numerically, or map each cluster alone%s%s",
             choice_name("transform", report->settings->transform).text, 100 * collapsed / present,
             report->sampling ? ". The farthest object is "
             : *apart         ? ". Far from the largest cluster, and the likely cause: "
                              : "",
             apart);
}

// Joins the objects that some block's order connects, and returns how many blocks' orders separate.
static int join_ordered(const Report *report, UnionFind *groups, bool *top_is_tied) {
  int separating = 0;
  for (const Block *block = report->blocks; block < report->blocks + report->count; block++) {
    Arena scratch = {.error = report->arena->error};
    UnionFind own;
    if (!union_find_init(&own, &scratch, groups->nobj)) own.nobj = 0;
    else separating += order_separates(block->problem, &own);
    for (int k = 0; k < own.nobj; k++) union_find_join(groups, k, union_find_root(&own, k));
    *top_is_tied |= sorted_last_tie(&block->problem->sorted) < block->problem->ndat - 1;
    arena_free(&scratch);
  }
  return separating;
}

static void warn_of_isolated(const Report *report, Result *result, const UnionFind *groups,
                             Arena *scratch) {
  const char *apart = name_outsiders(result, groups, scratch);
  if (apart)
    warnings_add(report->arena, &result->warnings, "isolated_objects",
                 "these objects have the largest dissimilarity to all the rest, as samples that "
                 "share no species do, so its order does not place them: %s. Leave them out, or "
                 "fit numerically",
                 apart);
}

void check_collapse(const Report *report, Result *result, Arena *scratch) {
  UnionFind groups;
  if (!union_find_init(&groups, scratch, (int)result->nobj)) return;
  bool free_ties = result->ordinal && report->settings->ties != TIES_SECONDARY;
  bool top_is_tied = report->sampling && free_ties && link_untied(report, &groups, scratch);
  bool invited = !report->sampling && result->ordinal &&
                 2 * join_ordered(report, &groups, &top_is_tied) >= report->count;
  bool loose = free_ties && top_is_tied && groups.count > 1;
  if (loose && groups.count == groups.nobj) {
    warnings_add(report->arena, &result->warnings, "all_tied",
                 "all dissimilarities are tied, so any map fits their order perfectly; "
                 "fit numerically");
    return;
  }
  bool collapsed =
      warn_of_collapse(report, result, report->sampling ? SAMPLED : COMPLETE, scratch) ||
      (invited && warn_of_collapse(report, result, BEGUN, scratch));
  // That warning names them too, unless the fit is sampled.
  if (loose && (!collapsed || report->sampling)) warn_of_isolated(report, result, &groups, scratch);
}
