// Take any positive c for each pair, and let B have off-diagonal -w delta / c. If B is at most
// lambda V, then no map, in any number of dimensions, has a stress below
// 1 - lambda (the sum of w delta c) / norm. The bound is tight when c holds a global minimum's
// distances.
#include "report/certify.h"

#include <math.h>

#include "base/linalg.h"
#include "base/random.h"
#include "fit/fit.h"
#include "fit/walk.h"

enum { MOST_STEPS = 160, LEAST_STEPS = 40, STEPS_PER_CHECK = 20, POLISH_STEPS = 1000 };
#define CERTIFIED_WITHIN 1e-6
#define CONVERGED 1e-9
#define LEAST_DISTANCE 1e-12

// The Lanczos method in the inner product of V. Each basis vector q is kept beside V q.
typedef struct {
  Objective *objective; // of one dimension
  double *ratio;        // per pair: w delta / c
  double *basis, *dual; // [steps + 1][nobj]
  double diagonal[MOST_STEPS], off[MOST_STEPS], values[MOST_STEPS];
  double *matrix, *work;
} Lanczos;

static Sums set_ratios(void *context, const Batch *batch) {
  const Lanczos *lanczos = context;
  double sum = 0;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++) {
    double neg_grad = weight_at(batch->view.weight, at) * batch->view.delta[at];
    double c = fmax(batch->distance[k], LEAST_DISTANCE);
    lanczos->ratio[at] = neg_grad / c;
    sum += neg_grad * c;
  }
  return (Sums){{sum}};
}

// Makes vector `index` from its dual. Returns its length before that.
static double orthonormalise(Lanczos *lanczos, size_t index, size_t n) {
  double *q = lanczos->basis + index * n, *dual = lanczos->dual + index * n;
  for (int round = 0; round < 2; round++) {
    laplacian_balance(&lanczos->objective->laplacian, dual);
    for (size_t k = 0; k < index; k++)
      add_scaled(dual, -dot(dual, lanczos->basis + k * n, n), lanczos->dual + k * n, n);
  }
  laplacian_solve(&lanczos->objective->laplacian, dual, q, 1e-12);
  double length = sqrt(fmax(0, dot(q, dual, n)));
  if (length > 0) scale_by(q, 1 / length, n), scale_by(dual, 1 / length, n);
  return length;
}

// Sets values[0] to the largest Ritz value, and returns how far off it may be.
static double estimate(Lanczos *lanczos, size_t steps) {
  zero_doubles(lanczos->matrix, steps * steps);
  for (size_t k = 0; k < steps; k++) {
    lanczos->matrix[k * steps + k] = lanczos->diagonal[k];
    if (k)
      lanczos->matrix[k * steps + k - 1] = lanczos->matrix[(k - 1) * steps + k] =
          lanczos->off[k - 1];
  }
  symmetric_eigen(lanczos->matrix, (int)steps, lanczos->values, lanczos->work);
  return fabs(lanczos->off[steps - 1] * lanczos->matrix[steps - 1]);
}

// In V's inner product it must show light objects as much as heavy ones.
static void draw_vector(Lanczos *lanczos, Random *random, size_t index, size_t n) {
  const double *weight = lanczos->objective->laplacian.diagonal;
  for (size_t i = 0; i < n; i++)
    lanczos->dual[index * n + i] = sqrt(weight_at(weight, i)) * random_signed(random);
  orthonormalise(lanczos, index, n);
}

// Returns how far off it may be. A basis that closes early says nothing of what lies outside it.
static double find_largest(Lanczos *lanczos, size_t n) {
  Random random = random_stream(0, 3);
  draw_vector(lanczos, &random, 0, n);
  for (size_t steps = 1;; steps++) {
    double *q = lanczos->basis + (steps - 1) * n, *image = lanczos->dual + steps * n;
    sweep_product(&lanczos->objective->sweep, PASS_PRODUCT, as_values(lanczos->ratio), q, 1, image);
    lanczos->diagonal[steps - 1] = dot(q, image, n);
    lanczos->off[steps - 1] = orthonormalise(lanczos, steps, n);
    bool last = steps == MIN(MOST_STEPS, n - 1);
    if (!last && lanczos->off[steps - 1] < CONVERGED) draw_vector(lanczos, &random, steps, n);
    if (!last && (steps < LEAST_STEPS || steps % STEPS_PER_CHECK)) continue;
    double doubt = estimate(lanczos, steps);
    if (last || doubt < CONVERGED) return doubt;
  }
}

// The Lanczos method can miss an eigenvalue. A Cholesky factor of lambda V - B cannot.
static bool proves_bound(const Lanczos *lanczos, double lambda, Arena *arena) {
  const Pairs *pairs = &lanczos->objective->problem->pairs;
  Cholesky factor;
  if (!cholesky_init(&factor, arena, pairs->nobj)) return false;
  Pair pair = {0, 0};
  for (size_t k = 0; k < pairs->count; k++) {
    pair = pair_after(pairs, k, pair);
    cholesky_link(&factor, pair, lambda * weight_at(stored_weight(pairs), k) - lanczos->ratio[k]);
  }
  const double *weight = lanczos->objective->laplacian.diagonal;
  int heaviest = 0; // it is tied to the origin
  for (int i = 0; weight && i < pairs->nobj; i++)
    if (weight[i] > weight[heaviest]) heaviest = i;
  cholesky_row(&factor, heaviest)[heaviest] += weight ? weight[heaviest] : pairs->nobj;
  return cholesky_factor(&factor);
}

// A fit that stopped at eps is too far from stationary for the test, so a copy is polished.
static bool polish(Objective *objective, const double *x, Arena *arena, Fit *fit) {
  if (!fit_init(fit, arena, objective, (StopCriteria){POLISH_STEPS, 1e-17, true})) return false;
  for (fit_begin(fit, x, false); fit->stop == STOP_RUNNING;) fit_advance(fit);
  return true;
}

bool certify(Objective *objective, const double *x, Result *result, Error *error) {
  const Problem *problem = objective->problem;
  Arena arena = {.error = error};
  size_t n = (size_t)result->nobj, steps = MIN(MOST_STEPS, n - 1);
  Fit fit;
  Lanczos lanczos = {.objective = objective_new(&arena, problem, 1, false)};
  lanczos.ratio = NEW(&arena, double, problem->pairs.count);
  lanczos.basis = NEW(&arena, double, (steps + 1) * n);
  lanczos.dual = NEW(&arena, double, (steps + 1) * n);
  lanczos.matrix = NEW(&arena, double, steps *steps);
  lanczos.work = NEW(&arena, double, steps *(steps + 2));
  if (lanczos.work && polish(objective, x, &arena, &fit)) {
    double explained =
        walk_pairs(&problem->pairs, fit.now.x, (int)result->ndim, set_ratios, &lanczos).of[0];
    double doubt = find_largest(&lanczos, n);
    double allowed = (1 - result->stress + CERTIFIED_WITHIN) * problem->norm / explained;
    bool bounded =
        lanczos.values[0] <= allowed &&
        (n > LARGEST_FACTORED ? doubt < CONVERGED : proves_bound(&lanczos, allowed, &arena));
    result->eigenvalue = lanczos.values[0];
    result->certificate = bounded || result->stress <= CERTIFIED_WITHIN ? "global" : "unproven";
  }
  arena_free(&arena);
  return !failed(arena.error);
}
