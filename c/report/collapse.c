// A transformed fit can make its stress empty: if some objects are farther from the rest than any
// of the rest are from each other, the rest shrink to a point.
#include "base/linalg.h"
#include "fit/walk.h"
#include "parallel/union_find.h"
#include "report/diagnose.h"

// A pair has collapsed when its distance is below both shares: of a typical distance, and of its
// own dissimilarity. Where the data's order invites a collapse, its beginning is enough.
typedef struct {
  double stress, of_typical, of_own;
} Collapse;

static const Collapse COMPLETE = {1e-4, 0.01, 0.1}, BEGUN = {1e-2, 0.5, 0.25};
#define LEAST_SHARE 0.1 // of the pairs

// Those outside the largest group.
static Names name_outsiders(const Outcome *outcome, const UnionFind *groups) {
  const Strings *labels = &outcome->analysis->data->labels;
  Names names = {0};
  int largest = 0;
  for (int k = 0; k < labels->count; k++)
    if (groups->size[k] > groups->size[largest]) largest = k;
  for (int k = 0; k < labels->count; k++)
    if (union_find_root(groups, k) != largest) names_add(&names, labels->items[k]);
  return names;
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
          so_far.within == k + 1 && (double)so_far.within >= LEAST_SHARE * (double)pairs->count;
    }
    so_far.groups = groups->count;
    ranks_broadcast(pairs->ranks, rank, &so_far, sizeof so_far);
    ranks_broadcast(pairs->ranks, rank, groups->parent, (size_t)groups->nobj * sizeof(int));
    ranks_broadcast(pairs->ranks, rank, groups->size, (size_t)groups->nobj * sizeof(int));
    groups->count = so_far.groups;
  }
  return so_far.separates || groups->count > 1;
}

static bool warn_of_collapse(const Outcome *outcome, Result *result, Collapse rule,
                             Arena *scratch) {
  const Problem *problem = &outcome->analysis->problem;
  const Pairs *pairs = &problem->pairs;
  size_t collapsed = 0;
  UnionFind groups;
  if (result->stress > rule.stress || !union_find_init(&groups, scratch, pairs->nobj)) return false;
  double typical = total_of(pairs, pairs->delta) / (double)problem->ndat;
  Pair pair = {0, 0};
  for (PairView view = view_on(pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++) { // a missing pair has delta 0
      pair = view_pair(&view, k, pair);
      double near = MIN(rule.of_typical * typical, rule.of_own * view.delta[k]);
      if (squared_distance(outcome->x, pairs->nobj, (int)result->ndim, pair.i, pair.j) <
          near * near)
        collapsed++, union_find_join(&groups, pair.i, pair.j);
    }
  collapsed = ranks_combined(pairs->ranks, COMBINE_SUM, collapsed);
  if ((double)collapsed < LEAST_SHARE * (double)problem->ndat) return false;
  union_find_merge(&groups, pairs->ranks);
  Names apart = name_outsiders(outcome, &groups);
  return warnings_add(
      outcome->analysis->arena, &result->warnings, "collapse",
      "the %s fit collapsed into clusters: %.0f%% of the pairs are near one point, so its low "
      "stress is empty; fit numerically, or map each cluster alone%s%s",
      choice_name("transform", problem->settings->transform).text,
      100 * (double)collapsed / (double)problem->ndat,
      apart.count ? ". Far from the largest cluster, and the likely cause: " : "", apart.text);
}

void warn_of_isolated(Arena *arena, Result *result, const Names *apart, bool all_tied) {
  if (all_tied)
    warnings_add(arena, &result->warnings, "all_tied",
                 "all dissimilarities are tied, so any map fits their order perfectly; "
                 "fit numerically");
  else if (apart->count)
    warnings_add(arena, &result->warnings, "isolated_objects",
                 "these objects have the largest dissimilarity to all the rest, as samples that "
                 "share no species do, so its order does not place them: %s. Leave them out, or "
                 "fit numerically",
                 apart->text);
}

void check_collapse(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  const Settings *settings = problem->settings;
  Arena scratch = {.error = outcome->analysis->arena->error};
  UnionFind groups;
  if (union_find_init(&groups, &scratch, problem->pairs.nobj)) {
    bool invited = settings->ordinal && order_separates(problem, &groups);
    bool free_ties = settings->ordinal && settings->ties != TIES_SECONDARY &&
                     sorted_last_tie(&problem->sorted) < problem->ndat - 1;
    if (!warn_of_collapse(outcome, result, COMPLETE, &scratch) &&
        !(invited && warn_of_collapse(outcome, result, BEGUN, &scratch)) && free_ties &&
        groups.count > 1) {
      Names apart = name_outsiders(outcome, &groups);
      warn_of_isolated(outcome->analysis->arena, result, &apart, groups.count == result->nobj);
    }
  }
  arena_free(&scratch);
}
