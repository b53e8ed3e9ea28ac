#include "start/torgerson.h"

#include "base/linalg.h"
#include "fit/spectrum.h"
#include "fit/walk.h"
#include "pairs/view.h"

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

// The objects are in reverse, which makes each row of the pairs a row of the matrix.
void squares_fill(const Squares *squares, const Cholesky *matrix, double shift, double *half) {
  const Pairs *pairs = &squares->pairs;
  int n = pairs->nobj, last = n - 1;
  cholesky_clear(matrix);
  Pair pair = {0, 0};
  for (PairView view = view_on(pairs); view_next(&view);) {
    const double *value = view_array(&view, pairs->delta);
    for (size_t k = view.first; k < view.end; k++) {
      pair = view_pair(&view, k, pair);
      cholesky_row(matrix, last - pair.j)[last - pair.i] =
          squares->kind == PASS_SQUARES ? value[k] * value[k] : value[k];
    }
  }
  cholesky_merge(matrix, pairs->ranks);
  double mean = kernel->total(squares->row_sum, NULL, (size_t)n).sum / n;
  // With the filler on its diagonal too, D gives the same B but for filler × J / 2.
  for (int i = 0; i < n; i++)
    half[i] = (squares->row_sum[last - i] - (mean + squares->filler) / 2) / (2 * n);
  for (int i = 0; i < n; i++) {
    double *row = cholesky_row(matrix, i);
    for (int j = 0; j <= i; j++) row[j] = half[i] + half[j] - row[j] / 2;
    row[i] += squares->filler / 2 + shift;
  }
}

// False also where the eigenvalues are too close for this method.
static bool solve_small(const Squares *squares, Eigen *eigen) {
  int n = eigen->order;
  double half[SMALL_ORDER], reversed[FEW_EIGENPAIRS * SMALL_ORDER];
  Cholesky matrix;
  if (n > SMALL_ORDER || eigen->wanted > MIN(FEW_EIGENPAIRS, n - 1) ||
      !cholesky_init(&matrix, eigen->start->scratch, n))
    return false;
  squares_fill(squares, &matrix, 0, half);
  if (!spectrum_leading(&matrix, eigen->start->scratch, eigen->wanted, eigen->values, reversed))
    return false;
  for (int at = 0; at < eigen->wanted * n; at += n)
    for (int i = 0; i < n; i++) eigen->vectors[at + i] = reversed[at + n - 1 - i];
  return true;
}

bool squares_solve(Squares *squares, Eigen *eigen) {
  return solve_small(squares, eigen) ||
         (!failed(eigen->start->scratch->error) && eigen_solve(eigen, squares_multiply, squares));
}

bool start_torgerson(Start *start, double *x) {
  Squares squares;
  Eigen eigen;
  if (!eigen_init(&eigen, start) || !squares_init(&squares, start, eigen.block)) return false;
  if (start->rough) eigen.tolerance = 1e-2;
  if (!squares_solve(&squares, &eigen)) return false;
  start->spanned = eigen_coordinates(&eigen, x);
  return true;
}
