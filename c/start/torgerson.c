// Classical scaling: the top eigenpairs of the doubly centred -delta² / 2, with the mean delta for
// missing pairs.
#include "core/linalg.h"
#include "fit/sweep.h"
#include "start/eigen.h"
#include "start/start.h"

// delta² is held as `filler` for every pair, plus a value for each stored pair. So nothing is
// n × n when the pairs are few.
typedef struct {
  Sweep sweep;
  PassKind kind;
  const double *value;
  double filler;
  double *row_sum; // of the values
} Squares;

// For centred x: -A x / 2, where A x = row sums × x - L x - filler × x.
static void multiply(void *context, const double *x, int count, double *out) {
  Squares *squares = context;
  size_t n = (size_t)squares->sweep.pairs->nobj;
  sweep_product(&squares->sweep, squares->kind, squares->value, x, count, out);
  for (size_t at = 0; at < (size_t)count * n; at += n)
    for (size_t i = 0; i < n; i++)
      out[at + i] = (out[at + i] + (squares->filler - squares->row_sum[i]) * x[at + i]) / 2;
}

static bool impute(Squares *squares, const Problem *problem, Arena *arena) {
  const Pairs *pairs = &problem->pairs;
  double *value = NEW(arena, double, pairs->count);
  if (!value) return false;
  double mean = kernel->total(pairs->delta, NULL, pairs->count).sum / (double)problem->ndat;
  for (size_t k = 0; k < pairs->count; k++)
    if (weight_at(pairs->weight, k) > 0) value[k] = pairs->delta[k] * pairs->delta[k] - mean * mean;
  squares->kind = PASS_PRODUCT;
  squares->value = value;
  squares->filler = mean * mean;
  return true;
}

bool start_torgerson(Start *start, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  Squares squares = {.kind = PASS_SQUARES, .value = pairs->delta};
  squares.row_sum = NEW(start->scratch, double, pairs->nobj);
  Eigen eigen;
  if (!eigen_init(&eigen, start) ||
      !sweep_init(&squares.sweep, start->scratch, pairs, eigen.block) ||
      (!problem_is_complete(start->problem) && !impute(&squares, start->problem, start->scratch)))
    return false;
  sum_by_object(pairs, squares.kind, squares.value, squares.row_sum);
  if (start->rough) eigen.tolerance = 1e-2;
  if (!eigen_solve(&eigen, multiply, &squares)) return false;
  start->spanned = eigen_coordinates(&eigen, x);
  return true;
}
