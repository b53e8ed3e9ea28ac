// The lists of pairs in a result: all of them, a sample, or those that a robust loss sets aside.
#include <math.h>

#include "base/linalg.h"
#include "base/random.h"
#include "fit/objective.h"
#include "pairs/ties.h"
#include "parallel/sort.h"
#include "report/report.h"

enum { LISTED_SAMPLE = 10000 }; // about so many pairs are enough for a Shepard plot
#define SET_ASIDE 0.5           // the factor on its weight below which a pair is an outlier

enum { IIND, JIND, SUBJECT, INDICES };
enum { DELTA, DHAT, DISTANCE, WEIGHT, REALS };

typedef struct {
  const Report *report;
  const Result *result;
  size_t count;
  int32_t *index[INDICES]; // only a three-way result has the subject
  double *real[REALS];
  Keyed order; // of the rows that are kept
} Columns;

static bool reserve_rows(Columns *columns, size_t count) {
  Arena *arena = columns->report->arena;
  for (int k = 0; k < (columns->result->nsubjects ? INDICES : SUBJECT); k++)
    RESERVE(arena, columns->index[k], count);
  for (int k = 0; k < REALS; k++) RESERVE(arena, columns->real[k], count);
  return !failed(arena->error);
}

typedef struct {
  Pair pair;
  size_t position; // in the problem
  double target, distance;
} Listed;

// `block` is the report's block number `index`, or a copy of it.
static void set_row(const Columns *columns, size_t row, const Block *block, int index, Listed one) {
  const Problem *problem = block->problem;
  const Report *report = columns->report;
  size_t at = one.position;
  double delta = problem->observed ? problem->observed[at] : pair_value(&problem->pairs, at).delta;
  double weight = report->sampling ? report->sampling->weight[at] : problem_weight(problem, at);
  bool sums_to_one = columns->result->nsubjects || columns->result->nrow;
  columns->index[IIND][row] = one.pair.i + 1, columns->index[JIND][row] = one.pair.j + 1;
  if (columns->index[SUBJECT]) columns->index[SUBJECT][row] = index + 1;
  columns->real[DELTA][row] = problem->given ? problem->given[at] : problem->unit * delta;
  columns->real[DHAT][row] = block->unit * (block->scale * one.target);
  columns->real[DISTANCE][row] = block->unit * one.distance;
  columns->real[WEIGHT][row] =
      sums_to_one ? weight / report->moments[index].of[MASS] : problem->weight_unit * weight;
}

static double distance_in(const Block *block, const Result *result, Pair pair) {
  return sqrt(squared_distance(block->x, (int)result->nobj, (int)result->ndim, pair.i, pair.j));
}

static bool add_row(Columns *columns, int index, size_t at, Pair pair, double target) {
  const Block *block = &columns->report->blocks[index];
  if (!reserve_rows(columns, columns->count + 1)) return false;
  set_row(columns, columns->count++, block, index,
          (Listed){pair, problem_position(block, at, pair), target,
                   distance_in(block, columns->result, pair)});
  return true;
}

// Keeps the rows that have objects.
static bool begin_order(Columns *columns, Arena *scratch) {
  size_t rows = columns->count;
  if (!keyed_new(scratch, rows, &columns->order)) return false;
  columns->count = 0;
  for (size_t k = 0; k < rows; k++)
    if (columns->index[IIND][k]) columns->order.position[columns->count++] = (uint32_t)k;
  return true;
}

// It is stable, so the column that is sorted by last counts most.
static bool sort_by(const Columns *columns, int column) {
  for (size_t k = 0; k < columns->count; k++)
    columns->order.key[k] = key_of(columns->real[column][columns->order.position[k]]);
  return sort_keyed(columns->report->arena->error, columns->order, columns->count);
}

static void apply_order(const Columns *columns) {
  for (int k = 0; k < INDICES; k++)
    keyed_gather(columns->order, columns->count, columns->index[k], sizeof(int32_t));
  for (int k = 0; k < REALS; k++)
    keyed_gather(columns->order, columns->count, columns->real[k], sizeof(double));
}

typedef struct {
  const Columns *columns;
  const Block *block;
  int index;
  size_t first_row;
} Filling;

// The rows of a lone block follow its problem's pairs, so that those are the order within a tie.
static Sums fill_rows(void *context, const Batch *batch) {
  const Filling *filling = context;
  const double *target = view_array(&batch->view, filling->block->target);
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++) {
    if (!(weight_at(batch->view.weight, at) > 0)) continue;
    size_t own = problem_position(filling->block, at, batch->pair[k]);
    set_row(filling->columns, filling->columns->report->count == 1 ? own : filling->first_row + at,
            filling->block, filling->index,
            (Listed){batch->pair[k], own, target[at], batch->distance[k]});
  }
  return (Sums){0};
}

// The first rank writes the result, so it alone makes the columns, from the pairs of all.
static void fill_block(const Columns *columns, int index, size_t first_row) {
  const Block *shared = &columns->report->blocks[index];
  Arena scratch = {.error = columns->report->arena->error};
  Block block = *shared;
  Problem problem = *shared->problem;
  Pairs pairs;
  problem.pairs = collect_pairs(&scratch, &shared->problem->pairs);
  block.problem = &problem, block.pairs = &problem.pairs;
  if (shared->pairs != &shared->problem->pairs)
    pairs = collect_pairs(&scratch, shared->pairs), block.pairs = &pairs;
  block.target = shared->target == shared->pairs->delta
                     ? block.pairs->delta
                     : collect_array(&scratch, shared->pairs,
                                     own_array(shared->pairs, shared->target), sizeof(double));
  if (columns->count && !failed(scratch.error))
    walk_pairs(block.pairs, block.x, (int)columns->result->ndim, fill_rows,
               &(Filling){columns, &block, index, first_row});
  arena_free(&scratch);
}

// Gives the dissimilarities of a tie one value, as the fit took them.
static bool join_listed_ties(const Columns *columns, const SortedPairs *sorted) {
  if (!sorted->joined) return true;
  if (!sort_by(columns, DELTA)) return false;
  join_ties(columns->order.key, columns->count, sorted->tolerance);
  for (size_t k = 0; k < columns->count; k++)
    columns->real[DELTA][columns->order.position[k]] = value_of(columns->order.key[k]);
  return true;
}

bool list_pairs(const Report *report, Result *result) {
  Arena scratch = {.error = report->arena->error};
  const Problem *problem = report->problem;
  Columns columns = {report, result,
                     .count = report->count == 1 ? report->blocks->problem->pairs.count : 0};
  for (int k = 0; report->count > 1 && k < report->count; k++)
    columns.count += report->blocks[k].pairs->count;
  if (problem->pairs.ranks.own) columns.count = 0;
  for (int k = 0; columns.count && k < (result->nsubjects ? INDICES : SUBJECT); k++)
    columns.index[k] = NEW(report->arena, int32_t, columns.count);
  for (int k = 0; columns.count && k < REALS; k++)
    columns.real[k] = NEW(report->arena, double, columns.count);
  for (size_t k = 0, row = 0; k < (size_t)report->count; row += report->blocks[k++].pairs->count)
    fill_block(&columns, (int)k, row);
  // Broken ties are listed by distance, so that the disparities never fall.
  bool by_distance = result->nsubjects || result->nrow ||
                     (report->settings->ordinal && report->settings->ties == TIES_PRIMARY);
  if (columns.count && begin_order(&columns, &scratch) &&
      join_listed_ties(&columns, &problem->sorted) &&
      (!by_distance || sort_by(&columns, DISTANCE)) && sort_by(&columns, DELTA))
    apply_order(&columns);
  arena_free(&scratch);
  result->iind = columns.index[IIND], result->jind = columns.index[JIND];
  result->subject_index = columns.index[SUBJECT];
  result->delta = columns.real[DELTA], result->dhat = columns.real[DHAT];
  result->confdist = columns.real[DISTANCE], result->weightmat = columns.real[WEIGHT];
  return !failed(scratch.error);
}

typedef struct {
  Pair pair; // (0, 0) if it is missing
  double target;
  size_t block, position;
} Drawn;

// One pair from each stretch of the blocks' pairs, told by the rank that has it.
static bool draw_evenly(Columns *columns, Random random, Arena *scratch) {
  const Report *report = columns->report;
  size_t total = 0, index = 0, first = 0;
  for (int k = 0; k < report->count; k++) total += report->blocks[k].pairs->count;
  size_t stride = total / LISTED_SAMPLE + 1, count = total / stride;
  Drawn *drawn = NEW(scratch, Drawn, count);
  if (!drawn) return false;
  for (size_t k = 0; k < count; k++) {
    size_t at = k * stride + random_below(&random, stride);
    while (at - first >= report->blocks[index].pairs->count)
      first += report->blocks[index++].pairs->count;
    const Block *block = &report->blocks[index];
    const Pairs *pairs = block->pairs;
    if (!span_has(own_partition(pairs), at -= first)) continue;
    PairValue value =
        pairs == &block->problem->pairs ? own_pair_value(pairs, at) : (PairValue){0, 1};
    if (block->target != block->problem->pairs.delta)
      value.delta = own_array(pairs, block->target)[at];
    if (value.weight > 0) drawn[k] = (Drawn){pair_at(pairs, at), value.delta, index, at};
  }
  ranks_combine(report->blocks->pairs->ranks, COMBINE_BITS, drawn, count * sizeof *drawn / 8);
  for (const Drawn *one = drawn; one < drawn + count; one++)
    if (one->pair.i && !add_row(columns, (int)one->block, one->position, one->pair, one->target))
      return false;
  return true;
}

// Thinning by the chances leaves a sample in which all pairs are equally likely. A pair that was
// drawn twice is listed once.
static bool thin_out(Columns *columns, Random random, Arena *scratch) {
  const Block *block = columns->report->blocks;
  const Pairs *pairs = block->pairs;
  double share = fmin(1, 4.0 * LISTED_SAMPLE / (double)pairs->count);
  Keyed kept;
  size_t count = 0;
  if (!keyed_new(scratch, pairs->count, &kept)) return false;
  for (size_t k = 0; k < pairs->count; k++)
    if (fabs(random_signed(&random)) <
        share * stands_for(columns->report->sampling->chances, pairs->list[k]))
      kept.key[count] = pair_key(pairs->list[k]), kept.position[count++] = (uint32_t)k;
  if (!sort_keyed(scratch->error, kept, count)) return false;
  for (size_t k = 0; k < count; k++) {
    size_t at = kept.position[k];
    if ((!k || kept.key[k] != kept.key[k - 1]) &&
        !add_row(columns, 0, at, pairs->list[at], stored_array(pairs, block->target)[at]))
      return false;
  }
  return true;
}

bool list_sample(const Report *report, Result *result) {
  Arena scratch = {.error = report->arena->error};
  Columns columns = {report, .result = result};
  if ((report->sampling ? thin_out : draw_evenly)(&columns, random_stream(0, 6), &scratch) &&
      begin_order(&columns, &scratch) && sort_by(&columns, DISTANCE) && sort_by(&columns, DELTA))
    apply_order(&columns);
  arena_free(&scratch);
  result->nsample = (int64_t)columns.count, result->sample_subject = columns.index[SUBJECT];
  result->sample_iind = columns.index[IIND], result->sample_jind = columns.index[JIND];
  result->sample_delta = columns.real[DELTA], result->sample_dhat = columns.real[DHAT];
  result->sample_confdist = columns.real[DISTANCE], result->sample_weight = columns.real[WEIGHT];
  return !failed(scratch.error);
}

// An outlier's row has its factor for a weight, and for a disparity 1 / its misfit, to sort by.
static bool add_outliers(Columns *columns, int index) {
  const Block *block = &columns->report->blocks[index];
  const Problem *problem = block->problem;
  const Pairs *pairs = block->pairs;
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count; at++) {
    pair = pair_after(pairs, at, pair);
    double distance = distance_in(block, columns->result, pair), rho, factor;
    double misfit = fabs(problem->observed[at] - distance);
    loss_function(problem->settings->loss)
        ->robust(&misfit, 1, robust_scale(problem), &rho, &factor);
    if (factor >= SET_ASIDE || weight_at(stored_weight(pairs), at) == 0) continue;
    size_t row = columns->count;
    if (!add_row(columns, index, at, pair, 0)) return false;
    columns->real[WEIGHT][row] = factor, columns->real[DHAT][row] = problem->loss_unit / misfit;
    if (columns->result->nsubjects) columns->real[DISTANCE][row] = problem->unit * distance;
  }
  return true;
}

bool list_outliers(const Report *report, Result *result) {
  Arena scratch = {.error = report->arena->error};
  Columns columns = {report, .result = result};
  for (int k = 0; k < report->count; k++)
    if (!add_outliers(&columns, k)) return false;
  if (begin_order(&columns, &scratch) && sort_by(&columns, DHAT)) apply_order(&columns);
  arena_free(&scratch);
  result->noutliers = (int64_t)columns.count, result->outlier_subject = columns.index[SUBJECT];
  result->outlier_iind = columns.index[IIND], result->outlier_jind = columns.index[JIND];
  result->outlier_delta = columns.real[DELTA], result->outlier_confdist = columns.real[DISTANCE];
  result->outlier_factor = columns.real[WEIGHT];
  return !failed(scratch.error);
}
