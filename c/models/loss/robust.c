// Σ w ρ(|δ − d|) / Σ w δ², where ρ is Huber's or Tukey's loss with scale c: stress in which a pair
// counts for less, the worse it fits.
//
// One gross error can be nearly all of Σ w δ², and the largest value by any factor. So starts are
// made from screened data, and tolerances follow the median.
#include <math.h>
#include <stdio.h>

#include "base/linalg.h"
#include "fit/walk.h"
#include "models/loss/screening.h"
#include "models/model.h"
#include "parallel/sort.h"
#include "start/by_fit.h"

#define NORMAL_SPREAD 1.4826 // a standard deviation, in median absolute errors
#define USUAL_RANGE 10       // medians; a larger value counts as this much in a tolerance
#define WIDEST_RANGE 1e100   // medians; beyond it the squares of the usual values underflow
#define LEAST_SCALE 1e-6     // of the largest usual dissimilarity
#define INFLATED 1.5         // times the scale that Huber's fit then gives
#define CEILING 1e7          // times the largest screened dissimilarity, or c
#define INNER_EPS 1e-10
#define SCALE_EPS 1e-6 // of Σ w c², so that a fit resolves misfits as small as c
#define SET_ASIDE 0.5  // the factor below which a result names a pair
// V may outweigh the true weights and still majorize. This keeps it connected.
#define LEAST_FACTOR 1e-6

// The posed problem is the screened one, if there is one.
typedef struct {
  const Problem *whole; // the data as given; lengths below are in its unit
  double usual;         // the largest dissimilarity, or USUAL_RANGE medians
  double shrink;        // the unit of the posed problem
  bool spoiled;         // by gross errors, so that there is a screened problem
} Robust;

typedef struct {
  const Robust *robust;
  const Pairs *pairs;
  Loss loss;
  const double *scale; // c; 0 until the first start estimates it, and negated while it does
  double *weight, *coefficient; // per pair: of V, and of the pull
} Work;

static double factor_of(Loss loss, double misfit, double c) {
  double ratio = misfit / c, inside = MAX(0, 1 - ratio * ratio);
  return loss == LOSS_HUBER ? 1 / MAX(1, ratio) : inside * inside;
}

static double loss_of(Loss loss, double misfit, double c) {
  double e = MIN(misfit, c), square = e / c * (e / c);
  return loss == LOSS_HUBER ? e * (2 * misfit - e) : e * e * (1 - square + square * square / 3);
}

static bool is_huber(const Settings *settings) { return settings->loss == LOSS_HUBER; }
static bool is_tukey(const Settings *settings) { return settings->loss == LOSS_TUKEY; }

static bool check(const Settings *settings, Error *error) {
  return !model_refuses(settings, settings->transform != TRANSFORM_RATIO, "a transformation",
                        "misfits are measured in the input's units; fit numerically", error);
}

// The share of the norm that is left when no dissimilarity counts as more than usual.
static double usual_share(const Problem *problem, double usual) {
  const Pairs *pairs = &problem->pairs;
  double squares = 0;
  bool cut = false;
  for (size_t at = 0; at < pairs->count; at++) {
    double delta = MIN(stored_delta(pairs)[at], usual);
    squares += weight_at(stored_weight(pairs), at) * delta * delta;
    cut |= delta < stored_delta(pairs)[at];
  }
  return cut ? squares / problem->norm : 1;
}

static bool refuse_range(const Problem *problem, Error *error) {
  size_t at = heaviest_pair(&problem->pairs, true);
  Pair pair = pair_at(&problem->pairs, at);
  return fail(error,
              "the dissimilarity of %s and %s is %g, too far above the others for double "
              "precision; correct it, or name it with --missing",
              excerpt(problem->labels->items[pair.j]).text,
              excerpt(problem->labels->items[pair.i]).text,
              problem->unit * stored_delta(&problem->pairs)[at]);
}

static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  Settings *plain = settings_copy(arena, instance->settings);
  Robust *robust = instance->own = NEW(arena, Robust, 1);
  instance->kept = NEW(arena, double, instance->kept_count = 1);
  if (!instance->kept) return false;
  plain->loss = LOSS_STRESS;
  Problem *whole = instance->problem;
  Screened screened;
  if (!problem_init(whole, arena, data, plain, (Fixed){0}) || !screen(arena, whole, &screened))
    return false;
  if (screened.median * WIDEST_RANGE < 1) return refuse_range(whole, arena->error);
  if (screened.problem) instance->problem = screened.problem;
  *robust = (Robust){whole, fmin(data->largest / whole->unit, USUAL_RANGE * screened.median),
                     instance->problem->unit / whole->unit, screened.problem != NULL};
  instance->revision = robust->spoiled; // a scale found without screening is not worth keeping
  plain->eps *= usual_share(whole, robust->usual);
  if (isnan(plain->loss_scale)) return true;
  *instance->kept = plain->loss_scale / whole->unit;
  return (*instance->kept > 1e-100 * robust->usual && *instance->kept < 1e100) ||
         fail_usage(arena->error,
                    "--loss-scale %g is out of all proportion to dissimilarities up to %g; give it "
                    "in their units",
                    plain->loss_scale, data->largest);
}

// A value this large pulls as hard as any larger one. The fit takes it for those, whose Huber loss
// would drown the rest in rounding. That lowers the criterion by a constant.
static double ceiling_of(const Work *work) {
  return CEILING * MAX(work->robust->shrink, fabs(*work->scale));
}

static Sums reweigh(void *context, const Batch *batch) {
  const Work work = *(const Work *)context;
  const double *delta = batch->view.delta + batch->first, c = fabs(*work.scale);
  double ceiling = ceiling_of(&work), least_distance = 1e-18 * work.robust->shrink;
  double *weight = work.weight + batch->first, *coefficient = work.coefficient + batch->first;
  double loss[WALK_BATCH];
  for (int k = 0; k < batch->count; k++) {
    double d = batch->distance[k], gap = MIN(delta[k], ceiling) - d, misfit = fabs(gap);
    double w = weight_at(batch->view.weight, batch->first + (size_t)k);
    double factor = factor_of(work.loss, misfit, c);
    loss[k] = w * loss_of(work.loss, misfit, c);
    weight[k] = w * MAX(factor, LEAST_FACTOR * MIN(1, c));
    coefficient[k] = w * factor * gap / MAX(d, least_distance);
  }
  return (Sums){{kernel->total(loss, NULL, (size_t)batch->count).sum}};
}

static double evaluate(Objective *objective, double *x, const double *before, double *neg_grad) {
  Work *work = objective->own;
  (void)before;
  objective->passes++;
  double loss = walk_pairs(work->pairs, x, objective->ndim, reweigh, work).of[0];
  sweep_product(&objective->sweep, PASS_PRODUCT, as_values(work->coefficient), x, objective->ndim,
                neg_grad);
  return loss / objective->norm;
}

static bool step(Objective *objective, Iterate *iterate, double tolerance) {
  return PLAIN_OPERATIONS.step(objective, iterate, MAX(tolerance, CHANGING_TOLERANCE));
}

static Objective *objective_for(const ModelInstance *instance, Arena *arena) {
  static const Operations OPERATIONS = {.evaluate = evaluate, .step = step};
  const Robust *robust = instance->own;
  const Pairs *pairs = &robust->whole->pairs;
  Objective *objective = objective_bare(arena, robust->whole, instance->settings->ndim, false);
  Work *work = NEW(arena, Work, 1);
  if (!work) return NULL;
  *work = (Work){robust,
                 pairs,
                 instance->settings->loss,
                 instance->kept,
                 NEW(arena, double, pairs->count),
                 NEW(arena, double, pairs->count)};
  objective->operations = &OPERATIONS, objective->own = work;
  objective->laplacian = (Laplacian){&objective->sweep, as_values(work->weight), .changing = true,
                                     .ndim = objective->ndim};
  return work->coefficient && laplacian_init(&objective->laplacian, arena) ? objective : NULL;
}

// Leaves each pair's misfit among the coefficients, and infinity for a missing pair.
static Sums note_misfits(void *context, const Batch *batch) {
  const Work *work = context;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++)
    work->coefficient[at] = weight_at(batch->view.weight, at) > 0
                                ? fabs(batch->view.delta[at] - batch->distance[k])
                                : INFINITY;
  return (Sums){0};
}

// For a fit of the whole problem, or of the screened one.
static StopCriteria exacting(const ModelInstance *instance, const Problem *problem) {
  const Robust *robust = instance->own;
  double usual = robust->usual * (robust->whole->unit / problem->unit);
  return inner_criteria(instance,
                        MIN(INNER_EPS, instance->settings->eps) * usual_share(problem, usual));
}

static bool fit_huber(const ModelInstance *instance, Start *start, Objective *objective,
                      double *x) {
  Work *work = objective->own;
  const Problem *whole = objective->problem;
  StopCriteria criteria = exacting(instance, whole);
  double c = *work->scale;
  criteria.eps = fmin(criteria.eps, SCALE_EPS * c * c * problem_mass(whole) / whole->norm);
  work->loss = LOSS_HUBER;
  bool done = start_by_fit(start, objective, criteria, x, &(double){0});
  work->loss = instance->settings->loss;
  return done;
}

// The standard deviation of the errors, from the median of the misfits but the `skipped` smallest.
static bool find_spread(Start *start, Work *work, const double *x, size_t skipped, double *spread) {
  size_t count = work->pairs->count, ends = start->problem->ndat + skipped;
  Keyed misfits;
  if (!keyed_new(start->scratch, count, &misfits)) return false;
  walk_pairs(work->pairs, x, start->ndim, note_misfits, work);
  for (size_t k = 0; k < count; k++) misfits.key[k] = key_of(work->coefficient[k]);
  if (!sort_keyed(start->scratch->error, misfits, count)) return false;
  *spread =
      NORMAL_SPREAD * (value_of(misfits.key[(ends - 1) / 2]) + value_of(misfits.key[ends / 2])) / 2;
  keyed_release(start->scratch, misfits);
  return true;
}

static double scale_for(const Robust *robust, Loss loss, double spread) {
  double efficient = loss == LOSS_HUBER ? 1.345 : 4.685; // 95% so, at normal errors
  return fmax(efficient * spread, LEAST_SCALE * robust->usual);
}

// Estimates c from an ordinary fit of `map`. Spoiled data are screened for that fit. What is left
// of their errors still inflates c, so Huber's fit is then repeated for as long as c falls much.
static bool find_scale(const ModelInstance *instance, Start *start, Objective *objective,
                       double *map) {
  Work *work = objective->own;
  const Robust *robust = work->robust;
  const Problem *problem = instance->problem;
  // A fit can bring as many misfits to 0 as it has unknowns.
  size_t unknowns = MIN(map_size(objective), problem->ndat - 1);
  double spread;
  if (*instance->kept == 0) {
    Objective *ordinary = objective_new(start->scratch, problem, start->ndim, false);
    if (!ordinary || !start_by_fit(start, ordinary, exacting(instance, problem), map, &(double){0}))
      return false;
    scale_by(map, robust->shrink, map_size(objective));
    if (!find_spread(start, work, map, 0, &spread)) return false;
    *instance->kept = robust->spoiled ? -scale_for(robust, LOSS_HUBER, spread)
                                      : scale_for(robust, work->loss, spread);
  }
  while (*instance->kept < 0) {
    if (!fit_huber(instance, start, objective, map) ||
        !find_spread(start, work, map, unknowns, &spread))
      return false;
    double lower = scale_for(robust, LOSS_HUBER, spread);
    *instance->kept =
        INFLATED * lower < -*instance->kept ? -lower : scale_for(robust, work->loss, spread);
  }
  return true;
}

// Tukey's loss has many minima, so it begins where Huber's ends.
static bool prepare(const ModelInstance *instance, Start *start, Objective *objective, Maker maker,
                    double *x) {
  const Robust *robust = instance->own;
  size_t size = map_size(objective);
  int outer_blocks = start->resume->asked;
  bool fresh = start->resume->count == outer_blocks, moves = instance->settings->itmax;
  bool has_scale = *instance->kept > 0;
  double *map = has_scale ? NULL : RESUMABLE(start->resume, double, size);
  if (map && fresh) copy_doubles(map, x, size);
  if (fresh) scale_by(x, robust->shrink, size);
  if (!has_scale) {
    if (!map || !find_scale(instance, start, objective, map)) return false;
    if (robust->spoiled && moves && maker != MADE_BY_USER) copy_doubles(x, map, size);
    resume_forget(start->resume, outer_blocks);
  }
  return instance->settings->loss == LOSS_HUBER || !moves ||
         fit_huber(instance, start, objective, x);
}

static bool name_outliers(const Solution *solution, Keyed worst, Result *result) {
  const Work *work = solution->objective->own;
  size_t count = (size_t)result->noutliers;
  result->outlier_iind = NEW(solution->arena, int32_t, count);
  result->outlier_jind = NEW(solution->arena, int32_t, count);
  result->outlier_delta = NEW(solution->arena, double, count);
  result->outlier_confdist = NEW(solution->arena, double, count);
  result->outlier_factor = NEW(solution->arena, double, count);
  if (!result->outlier_factor || !sort_keyed(solution->arena->error, worst, count)) return false;
  for (size_t k = 0; k < count; k++) {
    size_t at = worst.position[k];
    Pair pair = pair_at(work->pairs, at);
    double square =
        squared_distance(solution->x, (int)result->nobj, (int)result->ndim, pair.i, pair.j);
    result->outlier_iind[k] = pair.i + 1, result->outlier_jind[k] = pair.j + 1;
    result->outlier_delta[k] = work->robust->whole->unit * stored_delta(work->pairs)[at];
    result->outlier_confdist[k] = solution->unit * sqrt(square);
    result->outlier_factor[k] = factor_of(work->loss, work->coefficient[at], *work->scale);
  }
  return true;
}

static bool is_set_aside(const Work *work, size_t at) {
  double misfit = work->coefficient[at];
  return misfit < INFINITY && factor_of(work->loss, misfit, *work->scale) < SET_ASIDE;
}

static void warn_of_loose_objects(const Solution *solution, const int *held_by, Result *result) {
  int first = -1, others = 0;
  for (int i = 0; i < result->nobj; i++) {
    if (held_by[i] >= 0) continue;
    if (first < 0) first = i;
    else others++;
  }
  if (first < 0) return;
  char more[48] = "";
  if (others)
    snprintf(more, sizeof more, " and of %d more object%s", others, others > 1 ? "s" : "");
  warnings_add(solution->arena, &result->warnings, "outlying_objects",
               "most pairs of %s%s are set aside, so %s doubtful; check %s data, give --starts, or "
               "raise --loss-scale",
               excerpt(result->labels.items[first]).text, more,
               others ? "their places are" : "its place is", others ? "their" : "its");
}

// Gives the stress of each start what the ceiling took from it.
static void restore_constant(const Work *work, Result *result) {
  const Pairs *pairs = work->pairs;
  double ceiling = ceiling_of(work), excess = 0;
  for (size_t at = 0; work->loss == LOSS_HUBER && at < pairs->count; at++)
    excess += weight_at(stored_weight(pairs), at) * MAX(0, stored_delta(pairs)[at] - ceiling);
  for (int64_t k = 0; k < result->nstarts; k++)
    result->start_stress[k] += 2 * *work->scale * excess / work->robust->whole->norm;
}

static bool annotate(const Solution *solution, Result *result) {
  Work *work = solution->objective->own;
  const Pairs *pairs = work->pairs;
  int *held_by = NEW(solution->arena, int, result->nobj); // its pairs that count, less the others
  if (!held_by) return false;
  walk_pairs(pairs, solution->x, (int)result->ndim, note_misfits, work);
  zero_doubles(result->spp, (size_t)result->nobj);
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count; at++) {
    pair = pair_after(pairs, at, pair);
    if (work->coefficient[at] == INFINITY) continue;
    double loss = weight_at(stored_weight(pairs), at) *
                  loss_of(work->loss, work->coefficient[at], *work->scale);
    int aside = is_set_aside(work, at);
    result->spp[pair.i] += loss, result->spp[pair.j] += loss;
    held_by[pair.i] += 1 - 2 * aside, held_by[pair.j] += 1 - 2 * aside;
    result->noutliers += aside;
  }
  set_stress(result, share_out_stress(result) / solution->objective->norm);
  restore_constant(work, result);
  result->loss_scale = *work->scale * work->robust->whole->unit;
  warn_of_loose_objects(solution, held_by, result);
  Keyed worst;
  if (!result->noutliers || !keyed_new(solution->arena, (size_t)result->noutliers, &worst))
    return !failed(solution->arena->error);
  for (size_t at = 0, k = 0; at < pairs->count; at++)
    if (is_set_aside(work, at))
      worst.key[k] = ~key_of(work->coefficient[at]), worst.position[k++] = (uint32_t)at;
  return name_outliers(solution, worst, result);
}

static const char *const OPTIONS[] = {"loss-scale", NULL};

#define ROBUST(name, test)                                                                         \
  {name,                                                                                           \
   OPTIONS,                                                                                        \
   test,                                                                                           \
   check,                                                                                          \
   .holds_pairs = true,                                                                            \
   .set_up = set_up,                                                                               \
   .objective = objective_for,                                                                     \
   .prepare = prepare,                                                                             \
   .annotate = annotate}

const Model MODEL_FOR_HUBER = ROBUST("--loss huber", is_huber);
const Model MODEL_FOR_TUKEY = ROBUST("--loss tukey", is_tukey);
