// Huber's and Tukey's losses: stress in which a pair counts for less, the worse it fits.
#include <math.h>

#include "core/linalg.h"
#include "core/sort.h"
#include "fit/walk.h"
#include "models/model.h"
#include "start/by_fit.h"

#define NORMAL_SPREAD 1.4826 // a standard deviation, in median absolute errors
#define LEAST_SCALE 1e-6     // of the largest dissimilarity
#define INNER_EPS 1e-10
#define SET_ASIDE 0.5 // the factor below which a result names a pair
// V may outweigh the true weights and still majorize. This keeps it connected.
#define LEAST_FACTOR 1e-6

typedef struct {
  const Pairs *pairs;
  Loss loss;
  const double *scale;          // c, in the problem's units; 0 until the first start has found it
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

static bool pose(Posed *posed, Arena *arena, Data *data) {
  Settings *plain = settings_copy(arena, posed->settings);
  posed->kept = NEW(arena, double, posed->kept_count = 1);
  if (!posed->kept) return false;
  plain->loss = LOSS_STRESS;
  posed->own = data;
  if (!problem_init(posed->problem, arena, data, plain, (Fixed){0})) return false;
  if (!isnan(plain->loss_scale)) *posed->kept = plain->loss_scale / posed->problem->unit;
  return isnan(plain->loss_scale) || (*posed->kept > 1e-100 && *posed->kept < 1e100) ||
         fail_usage(arena->error,
                    "--loss-scale %g is out of all proportion to dissimilarities up to %g; give it "
                    "in their units",
                    plain->loss_scale, data->largest);
}

static Sums reweigh(void *context, const Batch *batch) {
  const Work work = *(const Work *)context;
  const double *delta = work.pairs->delta + batch->first, c = *work.scale;
  double *weight = work.weight + batch->first, *coefficient = work.coefficient + batch->first;
  double loss[WALK_BATCH];
  for (int k = 0; k < batch->count; k++) {
    double d = batch->distance[k], misfit = fabs(delta[k] - d);
    double w = weight_at(work.pairs->weight, batch->first + (size_t)k);
    double factor = factor_of(work.loss, misfit, c);
    loss[k] = w * loss_of(work.loss, misfit, c);
    weight[k] = w * MAX(factor, LEAST_FACTOR * MIN(1, c));
    coefficient[k] = w * factor * (delta[k] - d) / MAX(d, 1e-18);
  }
  return (Sums){{kernel->total(loss, NULL, (size_t)batch->count).sum}};
}

static double evaluate(Objective *objective, double *x, const double *before, double *pull) {
  Work *work = objective->own;
  (void)before;
  objective->passes++;
  double loss = walk_pairs(work->pairs, x, objective->ndim, reweigh, work).of[0];
  sweep_product(&objective->sweep, PASS_PRODUCT, work->coefficient, x, objective->ndim, pull);
  return loss / objective->norm;
}

static bool step(Objective *objective, Iterate *iterate, double tolerance) {
  return PLAIN_COURSE.step(objective, iterate, MAX(tolerance, CHANGING_TOLERANCE));
}

static Objective *objective_for(const Posed *posed, Arena *arena) {
  static const Course COURSE = {.evaluate = evaluate, .step = step};
  const Pairs *pairs = &posed->problem->pairs;
  Objective *objective = objective_bare(arena, posed->problem, posed->settings->ndim, false);
  Work *work = NEW(arena, Work, 1);
  if (!work) return NULL;
  *work = (Work){pairs, posed->settings->loss, posed->kept, NEW(arena, double, pairs->count),
                 NEW(arena, double, pairs->count)};
  objective->course = &COURSE, objective->own = work;
  objective->laplacian =
      (Laplacian){&objective->sweep, work->weight, .changing = true, .ndim = objective->ndim};
  return work->coefficient && laplacian_init(&objective->laplacian, arena) ? objective : NULL;
}

// Leaves each pair's misfit among the coefficients, and infinity for a missing pair.
static Sums note_misfits(void *context, const Batch *batch) {
  const Work *work = context;
  for (size_t k = 0, at = batch->first; k < (size_t)batch->count; k++, at++)
    work->coefficient[at] = weight_at(work->pairs->weight, at) > 0
                                ? fabs(work->pairs->delta[at] - batch->distance[k])
                                : INFINITY;
  return (Sums){0};
}

static Rules exacting(const Posed *posed) {
  return inner_rules(posed, MIN(INNER_EPS, posed->settings->eps));
}

// `ordinary` is where an ordinary fit from the start has got to.
static bool find_scale(const Posed *posed, Start *start, Work *work, double *ordinary) {
  const Problem *problem = posed->problem;
  Objective *objective = objective_new(start->scratch, problem, start->ndim, false);
  Keyed misfits;
  if (!objective || !start_by_fit(start, objective, exacting(posed), ordinary, &(double){0}) ||
      !keyed_new(start->scratch, work->pairs->count, &misfits))
    return false;
  walk_pairs(work->pairs, ordinary, start->ndim, note_misfits, work);
  for (size_t k = 0; k < work->pairs->count; k++) misfits.key[k] = key_of(work->coefficient[k]);
  if (!sort_keyed(start->scratch->error, misfits, work->pairs->count)) return false;
  double median =
      (value_of(misfits.key[(problem->ndat - 1) / 2]) + value_of(misfits.key[problem->ndat / 2])) /
      2;
  double efficient = work->loss == LOSS_HUBER ? 1.345 : 4.685; // 95% so, at normal errors
  *posed->kept = fmax(NORMAL_SPREAD * efficient * median,
                      LEAST_SCALE * ((const Data *)posed->own)->largest / problem->unit);
  return true;
}

// Tukey's loss has many minima, so it begins where Huber's ends.
static bool prepare(const Posed *posed, Start *start, Objective *objective, Maker maker,
                    double *x) {
  Work *work = objective->own;
  size_t size = map_size(objective);
  int outer_notes = start->notes->asked;
  (void)maker;
  if (*posed->kept == 0) {
    bool fresh = start->notes->count == outer_notes;
    double *ordinary = KEEP(start->notes, double, size);
    if (ordinary && fresh) copy_doubles(ordinary, x, size);
    if (!ordinary || !find_scale(posed, start, work, ordinary)) return false;
    notes_forget(start->notes, outer_notes);
  }
  if (work->loss == LOSS_HUBER || !posed->settings->itmax) return true;
  work->loss = LOSS_HUBER;
  bool done = start_by_fit(start, objective, exacting(posed), x, &(double){0});
  work->loss = LOSS_TUKEY;
  return done;
}

static bool name_outliers(const Found *found, Keyed worst, Result *result) {
  const Work *work = found->objective->own;
  size_t count = (size_t)result->noutliers;
  result->outlier_iind = NEW(found->arena, int32_t, count);
  result->outlier_jind = NEW(found->arena, int32_t, count);
  result->outlier_delta = NEW(found->arena, double, count);
  result->outlier_confdist = NEW(found->arena, double, count);
  result->outlier_factor = NEW(found->arena, double, count);
  if (!result->outlier_factor || !sort_keyed(found->arena->error, worst, count)) return false;
  for (size_t k = 0; k < count; k++) {
    size_t at = worst.position[k];
    Pair pair = pair_at(work->pairs, at);
    double square =
        squared_distance(found->x, (int)result->nobj, (int)result->ndim, pair.i, pair.j);
    result->outlier_iind[k] = pair.i + 1, result->outlier_jind[k] = pair.j + 1;
    result->outlier_delta[k] = found->posed->problem->unit * work->pairs->delta[at];
    result->outlier_confdist[k] = found->unit * sqrt(square);
    result->outlier_factor[k] = factor_of(work->loss, work->coefficient[at], *work->scale);
  }
  return true;
}

static bool is_set_aside(const Work *work, size_t at) {
  double misfit = work->coefficient[at];
  return misfit < INFINITY && factor_of(work->loss, misfit, *work->scale) < SET_ASIDE;
}

static void warn_of_loose_objects(const Found *found, const int *held_by, Result *result) {
  for (int i = 0; i < result->nobj; i++)
    if (held_by[i] < 0) {
      strings_addf(found->arena, &result->warnings,
                   "most pairs of %s are set aside, so its place is doubtful; check its data, give "
                   "--starts, or raise --loss-scale",
                   excerpt(result->labels.items[i]).text);
      return;
    }
}

static bool annotate(const Found *found, Result *result) {
  Work *work = found->objective->own;
  const Pairs *pairs = work->pairs;
  int *held_by = NEW(found->arena, int, result->nobj); // its pairs that count, less the others
  if (!held_by) return false;
  walk_pairs(pairs, found->x, (int)result->ndim, note_misfits, work);
  zero_doubles(result->spp, (size_t)result->nobj);
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count; at++) {
    pair = pair_after(pairs, at, pair);
    if (work->coefficient[at] == INFINITY) continue;
    double loss =
        weight_at(pairs->weight, at) * loss_of(work->loss, work->coefficient[at], *work->scale);
    int aside = is_set_aside(work, at);
    result->spp[pair.i] += loss, result->spp[pair.j] += loss;
    held_by[pair.i] += 1 - 2 * aside, held_by[pair.j] += 1 - 2 * aside;
    result->noutliers += aside;
  }
  set_stress(result, share_out_stress(result) / found->objective->norm);
  result->loss_scale = *work->scale * found->posed->problem->unit;
  warn_of_loose_objects(found, held_by, result);
  Keyed worst;
  if (!result->noutliers || !keyed_new(found->arena, (size_t)result->noutliers, &worst))
    return !failed(found->arena->error);
  for (size_t at = 0, k = 0; at < pairs->count; at++)
    if (is_set_aside(work, at))
      worst.key[k] = ~key_of(work->coefficient[at]), worst.position[k++] = (uint32_t)at;
  return name_outliers(found, worst, result);
}

static const char *const OPTIONS[] = {"loss-scale", NULL};

#define ROBUST(name, test)                                                                         \
  {name,                                                                                           \
   OPTIONS,                                                                                        \
   test,                                                                                           \
   check,                                                                                          \
   .holds_pairs = true,                                                                            \
   .pose = pose,                                                                                   \
   .objective = objective_for,                                                                     \
   .prepare = prepare,                                                                             \
   .annotate = annotate}

const Model MODEL_FOR_HUBER = ROBUST("--loss huber", is_huber);
const Model MODEL_FOR_TUKEY = ROBUST("--loss tukey", is_tukey);
