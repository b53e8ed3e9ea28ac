// Stress is convex in X X', so no map, in any number of dimensions, has a stress more than
// (the largest eigenvalue of V⁺ B(X)) - 1 below that of a stationary X.
#include <math.h>

#include "analysis/outcome.h"
#include "core/linalg.h"
#include "core/random.h"
#include "fit/walk.h"

enum { MOST_STEPS = 160, LEAST_STEPS = 40, STEPS_PER_CHECK = 20, POLISH_STEPS = 1000 };
#define CERTIFIED_WITHIN 1e-6
#define SETTLED 1e-9

// The Lanczos method in the inner product of V. Each basis vector q is kept beside V q.
typedef struct {
  Objective *objective; // of one dimension
  double *ratio;        // per pair: w delta / d
  double *basis, *dual; // [steps + 1][nobj]
  double diagonal[MOST_STEPS], off[MOST_STEPS], values[MOST_STEPS];
  double *matrix, *work;
} Lanczos;

static Sums set_ratios(void *context, const Batch *batch) {
  const Lanczos *lanczos = context;
  const Pairs *pairs = &lanczos->objective->problem->pairs;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++)
    lanczos->ratio[at] =
        weight_at(pairs->weight, at) * pairs->delta[at] / fmax(batch->distance[k], 1e-12);
  return (Sums){0};
}

// Makes vector `index` from its dual. Returns its length before that.
static double orthonormalise(Lanczos *lanczos, size_t index, size_t n) {
  double *q = lanczos->basis + index * n, *dual = lanczos->dual + index * n;
  for (int round = 0; round < 2; round++) {
    centre(dual, (int)n, 1);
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

static double find_largest(Lanczos *lanczos, size_t n) {
  Random random = random_stream(0, 3);
  for (size_t i = 0; i < n; i++) lanczos->dual[i] = random_signed(&random);
  orthonormalise(lanczos, 0, n);
  for (size_t steps = 1;; steps++) {
    double *q = lanczos->basis + (steps - 1) * n, *image = lanczos->dual + steps * n;
    sweep_product(&lanczos->objective->sweep, PASS_PRODUCT, lanczos->ratio, q, 1, image);
    lanczos->diagonal[steps - 1] = dot(q, image, n);
    lanczos->off[steps - 1] = orthonormalise(lanczos, steps, n);
    bool last = steps == MIN(MOST_STEPS, n - 1) || lanczos->off[steps - 1] < SETTLED;
    if (!last && (steps < LEAST_STEPS || steps % STEPS_PER_CHECK)) continue;
    double doubt = estimate(lanczos, steps);
    if (last || doubt < SETTLED) return doubt;
  }
}

// A fit that stopped at eps is too far from stationary for the test, so a copy is polished.
static bool polish(const Outcome *outcome, Arena *arena, Fit *fit) {
  if (!fit_init(fit, arena, outcome->analysis->search.lanes->fit.objective,
                (Rules){POLISH_STEPS, 1e-17, true}))
    return false;
  for (fit_begin(fit, outcome->x); fit->stop == STOP_RUNNING;) fit_advance(fit);
  return true;
}

bool certify(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  Arena arena = {.error = outcome->analysis->arena->error};
  size_t n = (size_t)result->nobj, steps = MIN(MOST_STEPS, n - 1);
  Fit fit;
  Lanczos lanczos = {.objective = objective_new(&arena, problem, 1, false)};
  lanczos.ratio = NEW(&arena, double, problem->pairs.count);
  lanczos.basis = NEW(&arena, double, (steps + 1) * n);
  lanczos.dual = NEW(&arena, double, (steps + 1) * n);
  lanczos.matrix = NEW(&arena, double, steps *steps);
  lanczos.work = NEW(&arena, double, steps *(steps + 2));
  if (lanczos.work && polish(outcome, &arena, &fit)) {
    walk_pairs(&problem->pairs, fit.now.x, (int)result->ndim, set_ratios, &lanczos);
    double doubt = find_largest(&lanczos, n),
           slope = fabs(dot(fit.now.x, fit.now.pull, fit.size)) / problem->norm;
    double least = fit.now.stress - slope - fmax(0, lanczos.values[0] + doubt - 1);
    result->eigenvalue = lanczos.values[0];
    result->certificate =
        result->stress - fmax(0, least) <= CERTIFIED_WITHIN ? "global" : "unproven";
  }
  arena_free(&arena);
  return !failed(arena.error);
}
