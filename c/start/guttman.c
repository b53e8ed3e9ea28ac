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

// Weights of 1 / delta², which the elastic loss has too, would cancel the data and leave the start
// to chance. They are left out.
static double weight_for(const Problem *problem, size_t position) {
  if (problem->pairs.weight[position] == 0) return 0;
  if (problem->settings->weight_power == -2) return 1;
  bool cancels = problem->settings->loss == LOSS_ELASTIC ||
                 (problem->settings->loss == LOSS_SAMMON && problem->settings->weight_power == -1);
  return cancels ? problem_weight(problem, position) : problem->pairs.weight[position];
}

bool start_guttman(Start *start, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  Matrix matrix = {.value = pairs->weight ? NEW(start->scratch, double, pairs->count) : NULL};
  Eigen eigen;
  if (!eigen_init(&eigen, start) || !sweep_init(&matrix.sweep, start->scratch, pairs, eigen.block))
    return false;
  for (size_t k = 0; pairs->weight && k < pairs->count; k++)
    matrix.value[k] = weight_for(start->problem, k) * pairs->delta[k] * pairs->delta[k];
  if (!eigen_solve(&eigen, multiply, &matrix)) return false;
  start->spanned = eigen_coordinates(&eigen, x);
  return true;
}
