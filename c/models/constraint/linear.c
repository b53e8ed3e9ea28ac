// Linear constraints: the map is X = Z C, for known variables Z (De Leeuw and Heiser 1980).
// A step is the Guttman step, projected onto the span of Z in the metric of V.
#include <math.h>

#include "base/linalg.h"
#include "models/model.h"

#define INDEPENDENT 1e-10 // of the largest eigenvalue of Z'VZ

// The maps allowed are mixtures of `rank` vectors Q with Q'VQ = I.
typedef struct {
  const Variables *variables;
  int rank;
  double *basis, *image;  // [rank][nobj]: Q and V Q
  double *from_variables; // [rank][variable]: Q from the centred variables, in their own units
} Allowed;

// Centres a variable and gives it length 1. Returns the factor, or 0 if it is constant.
static double standardise(double *z, int nobj) {
  size_t n = (size_t)nobj;
  double origin = z[0], reach = 0;
  for (size_t i = 0; i < n; i++) reach = fmax(reach, fabs(z[i] = z[i] / 2 - origin / 2));
  if (!isnormal(reach)) return 0;
  scale_by(z, 1 / reach, n);
  centre(z, nobj, 1);
  double length = sqrt(dot(z, z, n));
  scale_by(z, 1 / length, n);
  return 0.5 / reach / length;
}

static void multiply_by_laplacian(Sweep *sweep, const double *z, double *image) {
  const Pairs *pairs = sweep->pairs;
  size_t n = (size_t)pairs->nobj;
  if (pairs->weight || !is_triangle(pairs))
    sweep_product(sweep, PASS_PRODUCT, pairs->weight, z, 1, image);
  else add_scaled(image, (double)n, z, n);
}

static bool find_basis(Allowed *allowed, const ModelInstance *instance, Arena *arena,
                       Arena *scratch) {
  const Pairs *pairs = &instance->problem->pairs;
  int count = allowed->variables->names.count;
  size_t n = (size_t)pairs->nobj, q = (size_t)count;
  double *z = allowed->variables->value, *vz = NEW(scratch, double, q *n);
  double *factor = NEW(scratch, double, q), *values = NEW(scratch, double, q);
  double *work = NEW(scratch, double, q *(q + 2)), *gram = NEW(arena, double, q *q);
  allowed->basis = NEW(arena, double, q *n), allowed->image = NEW(arena, double, q *n);
  Sweep sweep = {0};
  if (!sweep_init(&sweep, scratch, pairs, 1)) return false;
  for (size_t a = 0; a < q; a++) {
    if ((factor[a] = standardise(z + a * n, pairs->nobj)) == 0)
      return fail(arena->error, "its variable %s is the same for all objects; leave it out",
                  excerpt(allowed->variables->names.items[a]).text);
    multiply_by_laplacian(&sweep, z + a * n, vz + a * n);
    for (size_t b = 0; b <= a; b++)
      gram[a * q + b] = gram[b * q + a] = dot(z + b * n, vz + a * n, n);
  }
  symmetric_eigen(gram, count, values, work);
  for (size_t k = 0; k < q && values[k] > INDEPENDENT * values[0]; k++, allowed->rank++)
    scale_by(gram + k * q, 1 / sqrt(values[k]), q);
  combine(allowed->basis, allowed->rank, gram, z, count, n);
  combine(allowed->image, allowed->rank, gram, vz, count, n);
  for (size_t k = 0; k < q * q; k++) gram[k] *= factor[k % q];
  allowed->from_variables = gram;
  return allowed->rank >= instance->settings->ndim ||
         fail(arena->error,
              "its variables have rank %d, so they cannot span %d dimensions; add variables, or "
              "lower --ndim",
              allowed->rank, instance->settings->ndim);
}

static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  Allowed *allowed = instance->own[CONSTRAINT] = NEW(arena, Allowed, 1);
  if (!allowed) return false;
  Arena scratch = {.error = arena->error};
  allowed->variables = &data->variables;
  find_basis(allowed, instance, arena, &scratch);
  arena_free(&scratch);
  return !failed(arena->error) || fail_at(arena->error, "%s", instance->settings->constraints);
}

typedef struct {
  const Allowed *allowed;
  double *mixing; // [ndim][rank]
  double *room;   // for a matrix [rank][rank], and the work of symmetric_power
} Work;

// mixing = (against' from)', for each dimension.
static const double *measure(const Objective *objective, const double *against,
                             const double *from) {
  const Work *work = objective->own;
  size_t n = (size_t)objective->problem->pairs.nobj, rank = (size_t)work->allowed->rank;
  for (size_t k = 0; k < rank * (size_t)objective->ndim; k++)
    work->mixing[k] = dot(against + k % rank * n, from + k / rank * n, n);
  return work->mixing;
}

static void mix(const Objective *objective, const double *mixing, double *out) {
  const Allowed *allowed = ((const Work *)objective->own)->allowed;
  combine(out, objective->ndim, mixing, allowed->basis, allowed->rank,
          (size_t)objective->problem->pairs.nobj);
}

// The step is Q (Q'VQ)⁻¹ Q' neg_grad. That matrix is the identity unless the loss changes V.
static bool step(Objective *objective, Iterate *iterate, double tolerance) {
  const Work *work = objective->own;
  const Allowed *allowed = work->allowed;
  size_t n = (size_t)objective->problem->pairs.nobj, rank = (size_t)allowed->rank;
  const double *mixing = measure(objective, allowed->basis, iterate->neg_grad);
  (void)tolerance;
  if (objective->laplacian.changing) {
    double *inverse = work->room, *spare = inverse + rank * rank;
    for (size_t a = 0; a < rank; a++) {
      laplacian_multiply(&objective->laplacian, allowed->basis + a * n, 1, iterate->step);
      for (size_t b = 0; b <= a; b++)
        inverse[a * rank + b] = inverse[b * rank + a] =
            dot(allowed->basis + b * n, iterate->step, n);
    }
    symmetric_power(inverse, allowed->rank, -1, spare);
    combine(spare, objective->ndim, mixing, inverse, allowed->rank, rank);
    mixing = spare;
  }
  mix(objective, mixing, iterate->step);
  return true;
}

static void project(Objective *objective, double *x) {
  const Work *work = objective->own;
  mix(objective, measure(objective, work->allowed->image, x), x);
}

static Objective *objective_for(const ModelInstance *instance, Arena *arena, bool as_asked) {
  static const Operations OPERATIONS = {evaluate_stress, step, .project = project};
  const Allowed *allowed = instance->own[CONSTRAINT];
  Objective *objective =
      objective_bare(arena, instance->problem, instance->settings->ndim, as_asked);
  Work *work = NEW(arena, Work, 1);
  if (!work) return NULL;
  size_t rank = (size_t)allowed->rank;
  *work =
      (Work){allowed, NEW(arena, double, rank *rank), NEW(arena, double, rank * (2 * rank + 3))};
  objective->operations = &OPERATIONS, objective->own = work;
  return work->room ? objective : NULL;
}

static bool prepare(const ModelInstance *instance, Start *start, Objective *objective, Maker maker,
                    double *x) {
  (void)instance, (void)maker;
  project(objective, x);
  return give_best_scale(start, x);
}

static bool annotate(const Solution *solution, Result *result) {
  const Allowed *allowed = solution->instance->own[CONSTRAINT];
  const double *mixing = measure(solution->objective, allowed->image, solution->x);
  size_t q = (size_t)allowed->variables->names.count, p = (size_t)result->ndim;
  double *by_dimension = NEW(solution->arena, double, p *q);
  result->coefficients = NEW(solution->arena, double, p *q);
  if (!result->coefficients) return false;
  combine(by_dimension, (int)p, mixing, allowed->from_variables, allowed->rank, q);
  transpose(result->coefficients, by_dimension, p, q);
  scale_by(result->coefficients, solution->unit, p * q);
  result->variables = allowed->variables->names, result->nvariables = (int64_t)q;
  return (size_t)allowed->rank == q ||
         warnings_add(solution->arena, &result->warnings, "collinear_variables",
                      "the %zu variables have rank %d, so other coefficients give the same map; "
                      "leave out those that follow from the rest",
                      q, allowed->rank);
}

const ModelPart LINEAR_CONSTRAINT = {
    .set_up = set_up, .objective = objective_for, .prepare = prepare, .annotate = annotate};
