#include "start/torgerson.h"

#include "base/linalg.h"
#include "fit/walk.h"
#include "start/eigen.h"

// -D x / 2 for centred x. D x = row_sum × x - L x - filler × x, where L is the values' Laplacian.
void squares_multiply(void *context, const double *x, int count, double *out) {
  Squares *squares = context;
  size_t n = (size_t)squares->sweep.pairs->nobj;
  sweep_product(&squares->sweep, squares->kind, squares->pairs.delta, x, count, out);
  for (size_t at = 0; at < (size_t)count * n; at += n)
    for (size_t i = 0; i < n; i++)
      out[at + i] = (out[at + i] + (squares->filler - squares->row_sum[i]) * x[at + i]) / 2;
}

static void square_less_filler(const Change *change, Stretch stretch) {
  double *delta = stretch.delta;
  for (size_t k = 0; k < stretch.count; k++)
    delta[k] = weight_at(stretch.weight, k) > 0 ? delta[k] * delta[k] - change->number : 0;
}

static bool impute(Squares *squares, const Problem *problem, Arena *arena) {
  const Pairs *pairs = &problem->pairs;
  double mean = total_of(pairs, pairs->delta) / (double)problem->ndat;
  squares->kind = PASS_PRODUCT;
  squares->filler = mean * mean;
  return pairs_derive(arena, pairs, (Change){square_less_filler, .number = squares->filler},
                      &squares->pairs);
}

bool squares_init(Squares *squares, const Start *start, int block) {
  *squares = (Squares){.pairs = start->problem->pairs, .kind = PASS_SQUARES};
  squares->row_sum = NEW(start->scratch, double, start->problem->pairs.nobj);
  if (!sweep_init(&squares->sweep, start->scratch, &squares->pairs, block) ||
      (!problem_is_complete(start->problem) && !impute(squares, start->problem, start->scratch)))
    return false;
  sweep_diagonal(&squares->sweep, squares->kind, squares->pairs.delta, squares->row_sum);
  return true;
}

bool start_torgerson(Start *start, double *x) {
  Squares squares;
  Eigen eigen;
  if (!eigen_init(&eigen, start) || !squares_init(&squares, start, eigen.block)) return false;
  if (start->rough) eigen.tolerance = 1e-2;
  if (!eigen_solve(&eigen, squares_multiply, &squares)) return false;
  start->spanned = eigen_coordinates(&eigen, x);
  return true;
}
