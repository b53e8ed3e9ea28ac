// The fitted transformation as a few points: the mean disparity of each tie block, or of groups of
// blocks when there are many.
#include "analysis/outcome.h"
#include "kernels/kernels.h"

enum { MOST_POINTS = 256 };

bool curve_new(Arena *arena, Result *result) {
  result->curve_delta = NEW(arena, double, MOST_POINTS + 2);
  result->curve_dhat = NEW(arena, double, MOST_POINTS + 2);
  return result->curve_dhat != NULL;
}

// The tails are thin and steep, so groups grow from both ends inwards.
size_t curve_group_end(const uint8_t *tied, size_t first, size_t count) {
  size_t size = MIN(count / (MOST_POINTS - 64) + 1, MIN(first, (count - first - 1) / 2) + 1);
  return tie_end(tied, first + size - 1, count);
}

static void add_point(const Outcome *outcome, Result *result, size_t first, size_t end) {
  const Problem *problem = &outcome->analysis->problem;
  const double *weight = outcome->pairs->weight;
  Total total = kernel->total(outcome->target + first, weight ? weight + first : NULL, end - first);
  size_t middle = pair_position(&problem->pairs, pair_at(outcome->pairs, (first + end) / 2));
  result->curve_delta[result->ncurve] = problem->unit * problem->pairs.delta[middle];
  result->curve_dhat[result->ncurve++] = outcome->unit * outcome->scale * total.sum / total.weight;
}

bool trace_curve(const Outcome *outcome, Result *result) {
  const Analysis *analysis = outcome->analysis;
  const Problem *problem = &analysis->problem;
  Curve held = analysis->held_curve;
  if (held.count) { // so that more objects can be placed on this result in turn
    result->ncurve = (int64_t)held.count;
    result->curve_delta = (double *)held.delta, result->curve_dhat = (double *)held.dhat;
    return true;
  }
  if (!problem->transformed && outcome->unit == problem->unit) return true;
  if (!curve_new(analysis->arena, result)) return false;
  if (!problem->transformed) {
    result->ncurve = 1;
    result->curve_delta[0] = problem->unit, result->curve_dhat[0] = outcome->unit;
    return true;
  }
  // A single point means that nothing was transformed, so a single tie gets the origin too.
  result->ncurve = tie_end(problem->ranking.tied, 0, problem->ndat) == problem->ndat;
  for (size_t first = 0, end; first < problem->ndat; first = end) {
    end = curve_group_end(problem->ranking.tied, first, problem->ndat);
    add_point(outcome, result, first, end);
  }
  return true;
}
