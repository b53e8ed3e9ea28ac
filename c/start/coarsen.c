#include "start/coarsen.h"

#include <math.h>

#include "base/linalg.h"
#include "fit/graph.h"
#include "fit/walk.h"

// Each object joins the nearest of some random leaders.
static bool form_groups(Start *start, int groups, int *group) {
  int nobj = start->nobj, *order = NEW(start->scratch, int, nobj), count;
  float *gap = NEW(start->scratch, float, nobj);
  Graph graph;
  if (!graph_init(&graph, start->scratch, &start->problem->pairs)) return false;
  for (int i = 0; i < nobj; i++) order[i] = i, gap[i] = INFINITY;
  for (int k = 0; k < groups; k++) {
    int drawn = k + (int)random_below(start->random, (size_t)(nobj - k)), leader = order[drawn];
    order[drawn] = order[k];
    group[leader] = k, gap[leader] = -1;
    for (const Neighbour *next = graph_neighbours(&graph, leader, &count); count--; next++)
      if (next->delta < gap[next->object]) gap[next->object] = next->delta, group[next->object] = k;
  }
  return true;
}

typedef struct {
  const int *group;
  size_t groups;
  double *sums; // [groups][groups][2]
} Tally;

static Sums add_pairs(void *context, const Batch *batch) {
  const Tally tally = *(Tally *)context;
  double *sums = batch->tally;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++) {
    double *cell =
        sums + 2 * (tally.group[batch->pair[k].j] * tally.groups + tally.group[batch->pair[k].i]);
    double w = weight_at(batch->view.weight, at);
    cell[0] += w, cell[1] += w * batch->view.delta[at];
  }
  return (Sums){0};
}

bool coarsen_problem(CoarseProblem *coarse, Start *start, int groups) {
  const Pairs *pairs = &start->problem->pairs;
  size_t m = (size_t)groups, count = triangle_size(groups);
  Pairs *small = &coarse->problem.pairs;
  *coarse = (CoarseProblem){.problem = {.settings = start->problem->settings, .ndat = count},
                            .group = NEW(start->scratch, int, pairs->nobj)};
  *small = (Pairs){.nobj = groups,
                   .count = count,
                   .delta = new_values(start->scratch, count),
                   .weight = new_values(start->scratch, count)};
  Tally tally = {coarse->group, m, NEW(start->scratch, double, m * m * 2)};
  if (!form_groups(start, groups, coarse->group) ||
      !walk_with_tally(pairs, NO_MAP, 0, add_pairs, &tally, tally.sums, m * m * 2,
                       start->scratch->error))
    return false;
  Pair pair = {0, 0};
  for (size_t k = 0; k < count; k++) {
    pair = pair_after(small, k, pair);
    const double *a = tally.sums + 2 * (pair.i * m + pair.j),
                 *b = tally.sums + 2 * (pair.j * m + pair.i);
    stored_weight(small)[k] = a[0] + b[0];
    stored_delta(small)[k] =
        stored_weight(small)[k] > 0 ? (a[1] + b[1]) / stored_weight(small)[k] : 0;
    coarse->problem.norm +=
        stored_weight(small)[k] * stored_delta(small)[k] * stored_delta(small)[k];
  }
  return true;
}
