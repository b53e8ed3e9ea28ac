// The Guttman-Lingoes start (Guttman 1968): X = K Λ^½, from the top eigenpairs of the matrix with
// off-diagonal -w delta² and zero row sums.
#include "fit/sweep.h"
#include "pairs/source.h"
#include "start/eigen.h"
#include "start/start.h"

typedef struct {
  Pairs pairs; // with weights, its `delta` holds w delta²
  Sweep sweep;
} Matrix;

static void multiply(void *context, const double *x, int count, double *out) {
  Matrix *matrix = context;
  sweep_product(&matrix->sweep, matrix->pairs.weight ? PASS_PRODUCT : PASS_SQUARES,
                matrix->pairs.delta, x, count, out);
}

// Weights of 1 / delta², which the elastic loss has too, would cancel the data and leave the start
// to chance. They are left out.
static double weight_for(const Problem *problem, double weight, double delta) {
  if (weight == 0) return 0;
  if (problem->settings->weight_power == -2) return 1;
  bool cancels = problem->settings->loss == LOSS_ELASTIC ||
                 (problem->settings->loss == LOSS_SAMMON && problem->settings->weight_power == -1);
  if (!cancels) return weight;
  return problem->unit_weights
             ? 1
             : weight * loss_divisor(loss_function(problem->settings->loss)->power, delta);
}

static void weigh_squares(const Change *change, Stretch stretch) {
  double *delta = stretch.delta;
  for (size_t k = 0; k < stretch.count; k++)
    delta[k] = weight_for(change->context, stretch.weight[k], delta[k]) * delta[k] * delta[k];
}

bool start_guttman(Start *start, double *x) {
  const Pairs *pairs = &start->problem->pairs;
  Matrix matrix = {.pairs = *pairs};
  Change weighing = {weigh_squares, .context = start->problem};
  Eigen eigen;
  if ((pairs->weight && !pairs_derive(start->scratch, pairs, weighing, &matrix.pairs)) ||
      !eigen_init(&eigen, start) ||
      !sweep_init(&matrix.sweep, start->scratch, &matrix.pairs, eigen.block))
    return false;
  if (!eigen_solve(&eigen, multiply, &matrix)) return false;
  start->spanned = eigen_coordinates(&eigen, x);
  return true;
}
