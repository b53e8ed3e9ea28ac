// The per-pair columns of a result: the one place where numerical data is sorted.
#include "analysis/outcome.h"
#include "fit/walk.h"
#include "pairs/ties.h"
#include "parallel/sort.h"

// `distance` and `disparity` follow the problem's own pairs.
typedef struct {
  const Outcome *outcome;
  const Problem *problem;
  double *distance, *disparity;
  Keyed order;
  Result *result;
} Columns;

static Sums collect(void *context, const Batch *batch) {
  const Columns *columns = context;
  const Outcome *outcome = columns->outcome;
  const Pairs *own = &columns->problem->pairs;
  for (int k = 0; k < batch->count; k++) {
    size_t at = outcome->pairs == own ? batch->first + k : pair_position(own, batch->pair[k]);
    columns->distance[at] = batch->distance[k];
    columns->disparity[at] =
        outcome->scale * view_array(&batch->view, outcome->target)[batch->first + k];
  }
  return (Sums){0};
}

static bool sort_by(const Columns *columns, const double *values, Error *error) {
  size_t count = columns->problem->ndat;
  for (size_t k = 0; k < count; k++)
    columns->order.key[k] = key_of(values[columns->order.position[k]]);
  return sort_keyed(error, columns->order, count);
}

// The dissimilarities as the fit took them: those of one tie are equal.
static const double *tied_values(const Columns *columns, Arena *scratch) {
  const Problem *problem = columns->problem;
  if (!problem->sorted.joined)
    return problem->given ? problem->given : stored_delta(&problem->pairs);
  double *values = NEW(scratch, double, problem->pairs.count);
  if (!values || !sort_by(columns, stored_delta(&problem->pairs), scratch->error)) return NULL;
  join_ties(columns->order.key, problem->ndat, problem->sorted.tolerance);
  for (size_t k = 0; k < problem->ndat; k++)
    values[columns->order.position[k]] = value_of(columns->order.key[k]);
  return values;
}

static void fill_chunk(void *context, int chunk) {
  const Columns *columns = context;
  const Problem *problem = columns->problem;
  Result *result = columns->result;
  int chunks = chunk_count(problem->ndat);
  size_t end = chunk_start(problem->ndat, chunks, chunk + 1);
  for (size_t k = chunk_start(problem->ndat, chunks, chunk); k < end; k++) {
    size_t at = columns->order.position[k];
    Pair pair = pair_at(&problem->pairs, at);
    result->iind[k] = pair.i + 1;
    result->jind[k] = pair.j + 1;
    result->delta[k] = (problem->given ? 1 : problem->unit) * value_of(columns->order.key[k]);
    result->dhat[k] = columns->outcome->unit * columns->disparity[at];
    result->confdist[k] = columns->outcome->unit * columns->distance[at];
    result->weightmat[k] = problem->weight_unit * problem_weight(problem, at);
  }
}

static bool fill(Columns *columns, Arena *arena, Arena *scratch) {
  const Problem *problem = columns->problem;
  const Settings *settings = problem->settings;
  Result *result = columns->result;
  walk_pairs(columns->outcome->pairs, columns->outcome->x, settings->ndim, collect, columns);
  for (size_t at = 0, k = 0; at < problem->pairs.count; at++)
    if (weight_at(stored_weight(&problem->pairs), at) > 0)
      columns->order.position[k++] = (uint32_t)at;
  const double *delta = tied_values(columns, scratch);
  if (!delta) return false;
  // Broken ties are listed by distance, so that the disparities never fall.
  if (settings->ordinal && settings->ties == TIES_PRIMARY &&
      !sort_by(columns, columns->distance, arena->error))
    return false;
  if (!sort_by(columns, delta, arena->error)) return false;
  result->iind = NEW(arena, int32_t, problem->ndat);
  result->jind = NEW(arena, int32_t, problem->ndat);
  result->delta = NEW(arena, double, problem->ndat);
  result->dhat = NEW(arena, double, problem->ndat);
  result->confdist = NEW(arena, double, problem->ndat);
  result->weightmat = NEW(arena, double, problem->ndat);
  if (result->weightmat) parallel_for(chunk_count(problem->ndat), fill_chunk, columns);
  return result->weightmat != NULL;
}

// The first rank writes the result, so it alone makes the columns, from the pairs of all.
bool list_pairs(const Outcome *shared, Result *result) {
  Arena *arena = shared->analysis->arena, scratch = {.error = arena->error};
  const Pairs *given = &shared->analysis->problem.pairs;
  Problem problem = shared->analysis->problem;
  Outcome outcome = *shared;
  Pairs ranked;
  problem.pairs = collect_pairs(&scratch, given);
  if (shared->pairs == given) outcome.pairs = &problem.pairs, outcome.target = problem.pairs.delta;
  else {
    ranked = collect_pairs(&scratch, shared->pairs);
    outcome.pairs = &ranked;
    outcome.target = collect_array(&scratch, shared->pairs,
                                   own_array(shared->pairs, shared->target), sizeof(double));
  }
  if (!given->ranks.own) {
    Columns columns = {.outcome = &outcome,
                       .problem = &problem,
                       .result = result,
                       .distance = NEW(&scratch, double, given->count),
                       .disparity = NEW(&scratch, double, given->count)};
    if (keyed_new(&scratch, given->count, &columns.order)) fill(&columns, arena, &scratch);
  }
  arena_free(&scratch);
  return !failed(arena->error);
}
