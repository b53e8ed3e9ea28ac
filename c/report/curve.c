// The fitted transformation as a few points: the mean disparity of each tie block, or of groups of
// blocks when there are many.
#include "kernels/kernels.h"
#include "report/report.h"

enum { MOST_POINTS = 256 };

// The tails are thin and steep, so groups grow from both ends inwards.
static size_t group_last(size_t first, size_t count) {
  return first + MIN(count / (MOST_POINTS - 64), MIN(first, (count - first - 1) / 2));
}

typedef struct {
  const Block *block;
  size_t count, start[MOST_POINTS + 2];
} Grouping;

// The tally has each group's weighted sum of disparities, and its weight.
static Sums add_to_groups(void *context, const Batch *batch) {
  const Grouping *grouping = context;
  const double *weight = batch->view.weight;
  const double *target = view_array(&batch->view, grouping->block->target);
  size_t first = batch->first, end = first + (size_t)batch->count, group = 0;
  for (size_t step = MOST_POINTS; step; step /= 2)
    if (group + step < grouping->count && grouping->start[group + step] <= first) group += step;
  for (; first < end; first = grouping->start[++group]) {
    Total total = kernel->total(target + first, weight ? weight + first : NULL,
                                MIN(end, grouping->start[group + 1]) - first);
    batch->tally[2 * group] += total.sum, batch->tally[2 * group + 1] += total.weight;
  }
  return (Sums){0};
}

static bool add_points(const Block *block, Result *result, Error *error) {
  const Problem *problem = block->problem;
  Grouping grouping = {.block = block};
  double totals[2 * (MOST_POINTS + 1)];
  for (size_t *start = grouping.start; *start < problem->ndat; start++, grouping.count++)
    start[1] = sorted_tie_end(&problem->sorted, group_last(*start, problem->ndat));
  if (!walk_with_tally(block->pairs, NULL, 0, add_to_groups, &grouping, totals, 2 * grouping.count,
                       error))
    return false;
  for (size_t k = 0; k < grouping.count; k++) {
    size_t middle = (grouping.start[k] + grouping.start[k + 1]) / 2;
    size_t at = problem_position(block, middle, global_pair_at(block->pairs, middle));
    result->curve_delta[result->ncurve] = problem->unit * pair_value(&problem->pairs, at).delta;
    result->curve_dhat[result->ncurve++] =
        block->unit * block->scale * totals[2 * k] / totals[2 * k + 1];
  }
  return true;
}

bool trace_curve(const Report *report, Result *result) {
  const Block *block = report->blocks;
  const Problem *problem = block->problem;
  Curve held = report->held_curve;
  if (result->nsubjects || result->nrow) return true;
  if (held.count) { // so that more objects can be placed on this result in turn
    result->ncurve = (int64_t)held.count;
    result->curve_delta = (double *)held.delta, result->curve_dhat = (double *)held.dhat;
    if (held.ties_kept) result->ties = "secondary";
    return true;
  }
  if (!problem->transformed && block->unit == problem->unit * block->length) return true;
  result->curve_delta = NEW(report->arena, double, MOST_POINTS + 2);
  result->curve_dhat = NEW(report->arena, double, MOST_POINTS + 2);
  if (!result->curve_dhat) return false;
  if (!problem->transformed) {
    result->ncurve = 1;
    result->curve_delta[0] = problem->unit, result->curve_dhat[0] = block->unit / block->length;
    return true;
  }
  // A single point means that nothing was transformed, so a single tie gets the origin too.
  result->ncurve = sorted_last_tie(&problem->sorted) == 0;
  return add_points(block, result, report->arena->error);
}
