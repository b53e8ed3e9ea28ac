// The top eigenpairs of the matrix with off-diagonal -w delta² and zero row sums.
#include "fit/sweep.h"
#include "start/eigen.h"
#include "start/start.h"

typedef struct {
  Sweep sweep;
  double *value; // w delta², or NULL without weights
} Matrix;

static void multiply(void *context, const double *x, int count, double *out) {
  Matrix *matrix = context;
  if (matrix->value) sweep_product(&matrix->sweep, PASS_PRODUCT, matrix->value, x, count, out);
  else sweep_product(&matrix->sweep, PASS_SQUARES, matrix->sweep.pairs->delta, x, count, out);
}

bool start_guttman(Start *start, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  Matrix matrix = {.value = pairs->weight ? NEW(start->scratch, double, pairs->count) : NULL};
  Eigen eigen;
  if (!eigen_init(&eigen, start->scratch, start->nobj, start->ndim, start->observer) ||
      !sweep_init(&matrix.sweep, start->scratch, pairs, eigen.block))
    return false;
  for (size_t k = 0; pairs->weight && k < pairs->count; k++)
    matrix.value[k] = pairs->weight[k] * pairs->delta[k] * pairs->delta[k];
  eigen_solve(&eigen, multiply, &matrix);
  start->spanned = eigen_coordinates(&eigen, x);
  return true;
}
