// Signs that an unfolding is degenerate: its stress is low, but its map says little.
#include <math.h>

#include "base/linalg.h"
#include "kernels/kernels.h"
#include "parallel/sort.h"
#include "report/diagnose.h"

#define LEAST_VARIATION 0.15
#define MOST_SPREAD 10
#define LEAST_CORRELATION 0.5
#define CLUMP 0.1 // its radius, over the spread of the columns

// The median over the rows of their distances' coefficient of variation.
static double median_variation(const Report *report, const Result *result, Arena *scratch) {
  size_t nrow = (size_t)result->nrow;
  double *squares = NEW(scratch, double, 3 * nrow);
  Keyed order;
  if (!keyed_new(scratch, nrow, &order)) return NAN;
  double *sum = squares + nrow, *count = sum + nrow;
  for (const Block *block = report->blocks; block < report->blocks + report->count; block++)
    for (const Pair *cell = block->pairs->list; cell < block->pairs->list + block->pairs->count;
         cell++) {
      double square =
          squared_distance(block->x, (int)result->nobj, (int)result->ndim, cell->i, cell->j);
      count[cell->j]++, sum[cell->j] += sqrt(square), squares[cell->j] += square;
    }
  for (size_t k = 0; k < nrow; k++)
    order.key[k] = key_of(sqrt(fmax(0, squares[k] * count[k] / (sum[k] * sum[k]) - 1)));
  if (!sort_keyed(scratch->error, order, nrow)) return NAN;
  return (value_of(order.key[(nrow - 1) / 2]) + value_of(order.key[nrow / 2])) / 2;
}

static double spread_of(const double *x, const Result *result, int64_t first, int64_t end) {
  double variance = 0, count = (double)(end - first);
  for (int64_t at = 0; at < result->ndim * result->nobj; at += result->nobj) {
    double mean = kernel->total(x + at + first, NULL, (size_t)(end - first)).sum / count;
    for (int64_t k = at + first; k < at + end; k++)
      variance += (x[k] - mean) * (x[k] - mean) / count;
  }
  return sqrt(variance);
}

// Of the distances with the data, not with their disparities.
static double mean_correlation(const Report *report) {
  double sum = 0;
  for (int k = 0; k < report->count; k++) {
    Block block = report->blocks[k];
    block.target = block.pairs->delta;
    double r = correlation_of(moments_of(&block, report->settings->ndim));
    if (!isnan(r)) sum += r;
  }
  return sum / report->count;
}

// Disparities in a few steps fit a few clumps exactly.
static bool columns_are_clumped(const double *x, const Result *result, double spread) {
  enum { MOST_CLUMPS = 12 };
  int nobj = (int)result->nobj, ndim = (int)result->ndim, first[MOST_CLUMPS], count = 0;
  int most = MIN(MIN(MOST_CLUMPS, 2 * ndim + 1), (nobj - (int)result->nrow) / 2);
  for (int j = (int)result->nrow; j < nobj; j++) {
    int k = 0;
    while (k < count && sqrt(squared_distance(x, nobj, ndim, j, first[k])) > CLUMP * spread) k++;
    if (k == most) return false;
    if (k == count) first[count++] = j;
  }
  return true;
}

static const char *sign_of_collapse(const Report *report, const Result *result, Arena *scratch) {
  const double *x = report->blocks->x;
  double rows = spread_of(x, result, 0, result->nrow),
         columns = spread_of(x, result, result->nrow, result->nobj);
  if (median_variation(report, result, scratch) < LEAST_VARIATION)
    return "most rows are about equally far from all columns";
  if (!report->problem->held) { // one row may be placed, among columns that lie as they were given
    if (rows > MOST_SPREAD * columns) return "the rows spread over ten times as far as the columns";
    if (columns > MOST_SPREAD * rows) return "the columns spread over ten times as far as the rows";
    if (report->settings->transform != TRANSFORM_RATIO && columns_are_clumped(x, result, columns))
      return "the columns lie in a few clumps";
  }
  return mean_correlation(report) < LEAST_CORRELATION ? "its distances hardly follow the data"
                                                      : NULL;
}

static const char *hint_for(const Settings *settings) {
  if (settings->ordinal) return "a larger --penalty-kappa or --penalty-omega, or --transform ratio";
  return settings->transform == TRANSFORM_INTERVAL
             ? "a larger --penalty-omega, or --transform ratio"
             : "--starts or --transform interval";
}

void check_unfolding(const Report *report, Result *result, Arena *scratch) {
  const char *sign = result->niter ? sign_of_collapse(report, result, scratch) : NULL;
  long long unknowns = (long long)free_objects(report->problem) * result->ndim;
  if (report->settings->transform != TRANSFORM_RATIO && result->ndat < 2 * unknowns)
    warnings_add(report->arena, &result->warnings, "few_cells",
                 "%lld cells are too few for a transformed fit of %lld coordinates, so low stress "
                 "means little; lower --ndim, or fit numerically",
                 (long long)result->ndat, unknowns);
  if (sign && report->problem->held)
    warnings_add(report->arena, &result->warnings, "poor_placement",
                 "the table fits the held map poorly: %s. Check that small values mean preferred",
                 sign);
  else if (sign)
    warnings_add(
        report->arena, &result->warnings, "degenerate_unfolding",
        "the map may have collapsed: %s. Check that small values mean preferred, and try %s", sign,
        hint_for(report->settings));
}
