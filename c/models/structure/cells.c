#include "models/structure/cells.h"

#include <math.h>

#include "base/linalg.h"
#include "kernels/kernels.h"
#include "pairs/ties.h"
#include "parallel/sort.h"

double mean_product(const double *a, const double *b, const double *weight, size_t count,
                    double mass) {
  if (!weight) return kernel->total(a, b, count).sum / mass;
  double sum = 0, product[256];
  for (size_t first = 0; first < count; first += COUNT_OF(product)) {
    size_t length = MIN(COUNT_OF(product), count - first);
    for (size_t k = 0; k < length; k++) product[k] = a[first + k] * b[first + k];
    sum += kernel->total(product, weight + first, length).sum;
  }
  return sum / mass;
}

double part_mean(const Cells *cells, const CellPart *part, const double *a, const double *b) {
  const double *weight = cells->list.weight ? stored_weight(&cells->list) + part->first : NULL;
  return mean_product(a + part->first, b + part->first, weight, part->end - part->first,
                      part->mass);
}

// The cells that are present, row by row; `order` has their dissimilarities.
static Pairs collect(const Problem *problem, Keyed order, Arena *arena) {
  const Pairs *pairs = &problem->pairs;
  Pairs found = {.list = NEW(arena, Pair, problem->ndat),
                 .weight = problem->unit_weights ? NULL : new_values(arena, problem->ndat)};
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count && !failed(arena->error); at++) {
    pair = pair_after(pairs, at, pair);
    if (weight_at(stored_weight(pairs), at) == 0) continue;
    size_t k = found.count++;
    if (found.weight) stored_weight(&found)[k] = weight_at(stored_weight(pairs), at);
    found.list[k] = pair, order.key[k] = key_of(stored_delta(pairs)[at]),
    order.position[k] = (uint32_t)k;
  }
  return found;
}

// Deals the cells to their parts, in the order given.
static void scatter(Cells *cells, const Pairs *found, Keyed order) {
  CellPart *parts = cells->parts;
  for (size_t k = 0; k < found->count; k++) parts[cells->by_row ? found->list[k].j : 0].end++;
  for (size_t k = 0, first = 0; k < (size_t)cells->part_count; k++) {
    size_t count = parts[k].end;
    parts[k].first = parts[k].end = first, first += count;
  }
  for (size_t k = 0; k < found->count; k++) {
    size_t from = order.position[k], to = parts[cells->by_row ? found->list[from].j : 0].end++;
    cells->list.list[to] = found->list[from],
    stored_delta(&cells->list)[to] = value_of(order.key[k]);
    if (found->weight) stored_weight(&cells->list)[to] = stored_weight(found)[from];
  }
}

static bool fill_list(Cells *cells, const Problem *problem, const Settings *settings,
                      Arena *scratch) {
  Keyed order;
  if (!keyed_new(scratch, problem->ndat, &order)) return false;
  Pairs found = collect(problem, order, scratch);
  if (failed(scratch->error) || (cells->tied && !sort_keyed(scratch->error, order, found.count)))
    return false;
  if (cells->tied) {
    double tolerance = tie_tolerance_for(settings, (Ranks){0}, stored_delta(&problem->pairs),
                                         problem->pairs.count);
    join_ties(order.key, found.count, tolerance);
    cells->near_ties =
        tolerance > 0 && tolerance < COARSE_ROUNDING &&
        look_like_split_ties((SortedKeys){.key = order.key, .own = {0, found.count}});
  }
  scatter(cells, &found, order);
  return true;
}

// The quantiles of Rayleigh's distribution at the mid-ranks: what distances between points of a
// normal cloud in a plane would be, in that order. Unlike ranks, they leave room for far columns.
static void score_ranks(double *rising, size_t count) {
  for (size_t first = 0, end; first < count; first = end) {
    for (end = first + 1; end < count && rising[end] == rising[first];) end++;
    double score = sqrt(-log1p(-(double)(first + end) / (double)(2 * count)));
    for (size_t k = first; k < end; k++) rising[k] = score;
  }
}

// False for a constant part.
static bool normalise(Cells *cells, CellPart *part, bool ordinal) {
  double *delta = stored_delta(&cells->list), *weight = stored_weight(&cells->list);
  size_t count = part->end - part->first;
  bool varies = false;
  for (size_t k = part->first + 1; k < part->end; k++) {
    varies |= delta[k] != delta[k - 1];
    if (cells->tied) cells->tied[k] = delta[k] == delta[k - 1];
  }
  part->mass = weight ? kernel->total(weight + part->first, NULL, count).sum : (double)count;
  part->size = sqrt(part_mean(cells, part, delta, delta));
  if (ordinal) score_ranks(delta + part->first, count);
  scale_by(delta + part->first, 1 / sqrt(part_mean(cells, part, delta, delta)), count);
  return varies && part->size > 0;
}

static bool fill_table(Cells *cells, Arena *arena) {
  size_t ncol = (size_t)cells->ncol, length = ((size_t)cells->nrow + PADDING) * ncol;
  if (!(cells->table = arena_aligned(arena, length))) return false;
  zero_doubles(cells->table, length);
  for (size_t k = 0; k < cells->list.count; k++) {
    size_t row = (size_t)cells->list.list[k].j,
           column = (size_t)(cells->list.list[k].i - cells->nrow);
    cells->table[(row / PADDING * ncol + column) * PADDING + row % PADDING] =
        stored_delta(&cells->list)[k];
  }
  return true;
}

bool cells_init(Cells *cells, Arena *arena, const Problem *problem, const Settings *settings,
                int nrow) {
  size_t count = problem->ndat;
  int nobj = problem->pairs.nobj;
  *cells = (Cells){nrow, nobj - nrow, .by_row = settings->conditionality == BY_ROW};
  cells->uniform =
      problem->unit_weights && !problem->held && count == (size_t)nrow * (size_t)cells->ncol;
  cells->part_count = cells->by_row ? nrow : 1;
  cells->parts = NEW(arena, CellPart, cells->part_count);
  cells->list = (Pairs){nobj, count, NEW(arena, Pair, count), .delta = new_values(arena, count),
                        .weight = problem->unit_weights ? NULL : new_values(arena, count)};
  if (settings->transform != TRANSFORM_RATIO) cells->tied = NEW(arena, uint8_t, count + 1);
  Arena scratch = {.error = arena->error};
  bool filled = !failed(arena->error) && fill_list(cells, problem, settings, &scratch);
  arena_free(&scratch);
  for (int k = 0; filled && k < cells->part_count; k++) {
    if (normalise(cells, &cells->parts[k], settings->ordinal)) continue;
    return cells->by_row
               ? fail(arena->error,
                      "all values of the row %s are the same, so it shows no preference; leave it "
                      "out, or give --conditionality matrix",
                      excerpt(problem->labels->items[k]).text)
               : fail(arena->error, "all values are the same, so there is nothing to unfold");
  }
  return filled && (!cells->uniform || fill_table(cells, arena));
}
