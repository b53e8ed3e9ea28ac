// Classical scaling, or principal coordinates: Torgerson's K Λ^½, neither iterated nor rescaled.
#include "models/classical.h"

#include <math.h>
#include <string.h>

#include "base/linalg.h"
#include "fit/spectrum.h"
#include "fit/walk.h"
#include "models/model.h"
#include "start/negatives.h"
#include "start/torgerson.h"

enum { MOST_FOR_SPECTRUM = 2000, MOST_PRODUCTS = 10000 };
#define NOISE 1e-13 // of the trace: what rounding alone may take from an eigenvalue

// What `kept` holds, in the problem's units. An earlier release's checkpoint may have a sum of 0,
// for which the trace must stand.
enum { POSITIVE_SUM, LOWEST, VALUES };

static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  instance->kept =
      NEW(arena, double, instance->kept_count = VALUES + (size_t)instance->settings->ndim);
  return instance->kept &&
         problem_has_all_pairs(instance->problem, "--model classical", arena->error) &&
         ((data->largest < WIDEST && data->largest > 1 / WIDEST) ||
          fail(arena->error,
               "the eigenvalues of dissimilarities up to %g are out of range; give other units",
               data->largest));
}

static double trace_of(const Problem *problem) { return problem->norm / problem->pairs.nobj; }

// A factor, which is far quicker than the spectrum, shows when no eigenvalue is negative.
static bool sum_positive(const ModelInstance *instance, const Start *start) {
  double trace = trace_of(instance->problem), *values = NEW(start->scratch, double, start->nobj);
  Squares squares;
  Cholesky matrix;
  if (!cholesky_init(&matrix, start->scratch, start->nobj))
    return fail_at(start->scratch->error, "finding all eigenvalues, for the shares explained");
  if (!squares_init(&squares, start, 1)) return false;
  squares_fill(&squares, &matrix, NOISE * trace, values);
  if (!cholesky_factor(&matrix)) {
    squares_fill(&squares, &matrix, 0, values);
    if (!spectrum_of(&matrix, start->scratch, start->observer, values)) return false;
    for (int k = 0; k < start->nobj; k++) {
      trace -= fmin(0, values[k]);
      instance->kept[LOWEST] = fmin(instance->kept[LOWEST], values[k]);
    }
  }
  instance->kept[POSITIVE_SUM] = trace;
  return true;
}

static Sums add_fourth_powers(void *context, const Batch *batch) {
  const double *delta = batch->view.delta + batch->first;
  Sums sums = {0};
  (void)context;
  for (int k = 0; k < batch->count; k++) sums.of[0] += delta[k] * delta[k] * (delta[k] * delta[k]);
  return sums;
}

// tr B² = tr (J D)² / 4
static double trace_of_square(const Squares *squares) {
  size_t n = (size_t)squares->pairs.nobj;
  double mean = kernel->total(squares->row_sum, NULL, n).sum / (double)n;
  return walk_pairs(&squares->pairs, NO_MAP, 0, add_fourth_powers, NULL).of[0] / 2 -
         dot(squares->row_sum, squares->row_sum, n) / (2.0 * (double)n) + mean * mean / 4;
}

static bool estimate_positive(const ModelInstance *instance, const Start *start) {
  ResumeState *resume = start->resume;
  // A checkpoint of an earlier release has two blocks of another method here.
  if (resume->count == resume->asked + 2) resume_forget(resume, resume->asked);
  int outer_blocks = resume->asked;
  double trace = trace_of(instance->problem);
  Squares squares;
  Negatives negatives;
  if (!squares_init(&squares, start, NEGATIVES_BLOCK) ||
      !estimate_negatives(start, squares_multiply, &squares, trace, trace_of_square(&squares),
                          &negatives))
    return false;
  instance->kept[POSITIVE_SUM] = trace + negatives.size;
  instance->kept[LOWEST] = negatives.lowest;
  resume_forget(resume, outer_blocks);
  return true;
}

static bool find_axes(const ModelInstance *instance, Start *start, double *x) {
  int outer_blocks = start->resume->asked;
  Squares squares;
  Eigen eigen;
  if (!eigen_init(&eigen, start) || !squares_init(&squares, start, eigen.block)) return false;
  eigen.most_products = MOST_PRODUCTS;
  if (!squares_solve(&squares, &eigen)) return false;
  copy_doubles(instance->kept + VALUES, eigen.values, (size_t)eigen_coordinates(&eigen, x));
  resume_forget(start->resume, outer_blocks);
  return true;
}

static bool start_classical(const ModelInstance *instance, Start *start, double *x) {
  bool has_axes = instance->kept[VALUES] > 0; // from before a pause
  return (has_axes || find_axes(instance, start, x)) &&
         (start->nobj > MOST_FOR_SPECTRUM ? estimate_positive : sum_positive)(instance, start);
}

// Takes back the best scale that every start is given.
static bool prepare(const ModelInstance *instance, Start *start, Objective *objective, Maker maker,
                    double *x) {
  size_t n = (size_t)start->nobj;
  const double *values = instance->kept + VALUES;
  (void)objective, (void)maker;
  for (int dim = 0; dim < start->ndim && values[dim] > 0; dim++, x += n)
    scale_by(x, sign_of_largest(x, n) * sqrt(values[dim] / dot(x, x, n)), n);
  return true;
}

static Sums add_squares(void *context, const Batch *batch) {
  (void)context;
  for (int k = 0; k < batch->count; k++) {
    double delta = batch->view.delta[batch->first + (size_t)k];
    batch->tally[batch->pair[k].i] += delta * delta,
        batch->tally[batch->pair[k].j] += delta * delta;
  }
  return (Sums){0};
}

// What models/gower.c needs to add objects to this map.
static bool keep_mean_squares(const Solution *solution, Result *result) {
  const Pairs *pairs = &solution->instance->problem->pairs;
  size_t nobj = (size_t)pairs->nobj;
  result->mean_squares = NEW(solution->arena, double, nobj);
  if (!walk_with_tally(pairs, NO_MAP, 0, add_squares, NULL, result->mean_squares, nobj,
                       solution->arena->error))
    return false;
  scale_by(result->mean_squares, solution->unit * solution->unit / (double)nobj, nobj);
  return true;
}

// The map is on its principal axes already.
static bool identify(Solution *solution, Result *result) {
  const Problem *problem = solution->instance->problem;
  const double *kept = solution->instance->kept;
  double total = kept[POSITIVE_SUM] > 0 ? kept[POSITIVE_SUM] : trace_of(problem);
  result->eigenvalues = NEW(solution->arena, double, result->ndim);
  result->explained = NEW(solution->arena, double, result->ndim);
  if (!result->explained) return false;
  for (int dim = 0; dim < result->ndim; dim++) {
    result->eigenvalues[dim] = kept[VALUES + dim] * solution->unit * solution->unit;
    result->explained[dim] = kept[VALUES + dim] / total;
  }
  result->explained_of = kept[POSITIVE_SUM] == 0            ? "trace"
                         : result->nobj > MOST_FOR_SPECTRUM ? "estimated"
                                                            : "positive";
  if (strcmp(result->stop, stop_name(STOP_ITMAX)) == 0) result->stop = stop_name(STOP_CONVERGED);
  return keep_mean_squares(solution, result);
}

bool warn_of_zero_axes(Arena *arena, int positive, Result *result) {
  return positive == result->ndim ||
         warnings_add(
             arena, &result->warnings, "zero_dimensions",
             "only %d of the %d eigenvalues %s positive, so the other dimensions are zero; "
             "lower --ndim",
             positive, (int)result->ndim, positive == 1 ? "is" : "are");
}

static bool annotate(const Solution *solution, Result *result) {
  const double *kept = solution->instance->kept;
  int ndim = (int)result->ndim, positive = 1;
  while (positive < ndim && kept[VALUES + positive] > 0) positive++;
  if (kept[POSITIVE_SUM] == 0)
    warnings_add(solution->arena, &result->warnings, "explained_of_trace",
                 "the objects are too many to find all eigenvalues, so the shares explained are of "
                 "the trace; if some eigenvalues are negative, that makes them larger than shares "
                 "of the positive ones");
  else if (result->nobj > MOST_FOR_SPECTRUM)
    warnings_add(
        solution->arena, &result->warnings, "explained_estimated",
        "the objects are too many to find all eigenvalues, so the sum of the positive ones "
        "is estimated; each share explained is good to 1%% of itself");
  warn_of_zero_axes(solution->arena, positive, result);
  if (-kept[LOWEST] > kept[VALUES + positive - 1])
    warnings_add(solution->arena, &result->warnings, "non_euclidean",
                 "the most negative eigenvalue, about %.3g, outweighs that of dimension %d, %.3g: "
                 "the data are far from Euclidean, and that axis may mean little; lower --ndim, or "
                 "fit the plain model",
                 kept[LOWEST] * solution->unit * solution->unit, positive,
                 result->eigenvalues[positive - 1]);
  return !failed(solution->arena->error);
}

// Of the dense matrix whose spectrum is found, or of the estimate.
static double bytes(const Settings *settings, int nobj, double pairs) {
  (void)settings;
  return nobj > MOST_FOR_SPECTRUM ? negatives_bytes(nobj) : 8 * pairs;
}

const ModelPart CLASSICAL_METHOD = {.closed_form = true,
                                    .bytes = bytes,
                                    .set_up = set_up,
                                    .start = start_classical,
                                    .prepare = prepare,
                                    .identify = identify,
                                    .annotate = annotate};
