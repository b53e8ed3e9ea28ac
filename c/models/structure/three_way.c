#include "models/structure/three_way.h"

#include <math.h>

#include "base/linalg.h"
#include "models/naming.h"

static bool take_subject(ModelInstance *instance, Subject *subject, Arena *arena, Data *data) {
  if (!problem_for_loss(instance, &subject->problem, arena, data, false)) return false;
  Problem *problem = &subject->problem;
  double weights = problem_mass(problem);
  // A loss's divisor changes what each pair counts for, but not the subject's unit.
  if (loss_divides(instance->settings)) {
    weights = 0;
    for (size_t at = 0; at < problem->pairs.count; at++) weights += problem_weight(problem, at);
  }
  subject->size = problem->loss_unit = sqrt(problem->squares / weights);
  subject->mass = weights * (problem->norm / problem->squares);
  return true;
}

// Sums each pair's w and w delta: in its place in a triangle, or as one more entry of a list.
static void add_to_mean(Pairs *pool, const Subject *subject) {
  double *sums = stored_delta(pool), *weights = stored_weight(pool);
  const Pairs *pairs = &subject->problem.pairs;
  Pair pair = {0, 0};
  for (size_t k = 0; k < pairs->count; k++) {
    double weight = weight_at(stored_weight(pairs), k) / subject->mass;
    pair = pair_after(pairs, k, pair);
    if (weight == 0) continue;
    size_t at = pool->list ? pool->count++ : triangle_position(pool->nobj, pair);
    if (pool->list) pool->list[at] = pair;
    weights[at] += weight, sums[at] += weight * stored_delta(pairs)[k] / subject->size;
  }
}

static void merge_repeats(Pairs *pool) {
  double *sums = stored_delta(pool), *weights = stored_weight(pool);
  size_t last = 0;
  for (size_t k = 1; k < pool->count; k++) {
    bool repeat = pair_key(pool->list[k]) == pair_key(pool->list[last]);
    double delta = repeat ? sums[last] : 0, weight = repeat ? weights[last] : 0;
    pool->list[last += !repeat] = pool->list[k];
    sums[last] = delta + sums[k], weights[last] = weight + weights[k];
  }
  pool->count = last + 1;
}

// The weighted mean of the subjects' data, from which starts are made.
static bool set_up_mean(ModelInstance *instance, Arena *arena, const Data *data) {
  const Panel *panel = instance->own[STRUCTURE];
  Settings *numerical = settings_copy(arena, instance->settings);
  Data *pooled = NEW(arena, Data, 1);
  bool listed = is_better_listed(data->pairs.nobj, data->ndat);
  size_t room = listed ? data->ndat : triangle_size(data->pairs.nobj);
  Pairs pool = {data->pairs.nobj, listed ? 0 : room, listed ? NEW(arena, Pair, room) : NULL,
                .delta = new_values(arena, room), .weight = new_values(arena, room)};
  if (failed(arena->error)) return false;
  for (int k = 0; k < panel->count; k++) add_to_mean(&pool, &panel->subjects[k]);
  if (listed && !pairs_sort(arena, &pool, NULL)) return false;
  if (listed) merge_repeats(&pool);
  for (size_t k = 0; k < pool.count; k++)
    stored_delta(&pool)[k] =
        stored_weight(&pool)[k] > 0 ? stored_delta(&pool)[k] / stored_weight(&pool)[k] : NAN;
  *pooled = (Data){.pairs = pool, .labels = data->labels};
  numerical->transform = TRANSFORM_RATIO, numerical->ordinal = false;
  numerical->loss = LOSS_STRESS; // the weights have any divisor already
  numerical->weighted = true, numerical->weight_power = NAN;
  return data_validate(arena, pooled) &&
         problem_init(instance->problem, arena, pooled, numerical, (Fixed){0});
}

static bool refuse_empty(Arena *arena, Data *data) {
  int count = data->subject_names.count, solution = 0;
  bool *empty = NEW(arena, bool, count);
  if (!empty) return false;
  for (int k = 0; k < count; k++) solution += empty[k] = !(data_largest(&data->subjects[k]) > 0);
  if (!solution) return true;
  const char *names = name_chosen(arena, data->subject_names.items, empty, count, NAMED_IN_ERROR);
  return names && fail(arena->error, "%s %s: no dissimilarity is positive; leave %s out",
                       solution > 1 ? "subjects" : "subject", names, solution > 1 ? "them" : "it");
}

// The root mean square of the subjects' sizes, in the data's units.
static double mean_size(const Panel *panel) {
  double root = 0;
  for (const Subject *subject = panel->subjects; subject < panel->subjects + panel->count;
       subject++)
    root = hypot(root, subject->size * subject->problem.unit / sqrt(panel->count));
  return root;
}

static bool set_up(ModelInstance *instance, Arena *arena, Data *data) {
  int count = data->subject_names.count;
  Panel *panel = instance->own[STRUCTURE] = NEW(arena, Panel, 1);
  Subject *subjects = NEW(arena, Subject, count);
  if (!subjects || !refuse_empty(arena, data)) return false;
  *panel = (Panel){instance->settings->model, count, subjects, data->subject_names};
  data->ndat = 0;
  for (int k = 0; k < count; k++) {
    if (!take_subject(instance, &subjects[k], arena, &data->subjects[k]))
      return fail_at(arena->error, "subject %s", excerpt(panel->names.items[k]).text);
    data->ndat += subjects[k].problem.ndat;
  }
  instance->unit = mean_size(panel);
  return set_up_mean(instance, arena, data);
}

static bool prepare(const ModelInstance *instance, Start *start, Objective *objective, Maker maker,
                    double *x) {
  size_t size = map_size(objective), square = (size_t)start->ndim * (size_t)start->ndim;
  (void)maker;
  scale_by(x, instance->problem->unit, size);
  for (size_t at = 0; at < objective->extra; at += square) set_identity(x + size + at, start->ndim);
  return true;
}

// INDSCAL's axes have a meaning, so they are only ordered and signed.
static void order_axes(const Solution *solution, size_t n, size_t p, double *turn, double *work) {
  double *squares = work + n * p;
  centre(solution->x, (int)n, (int)p);
  copy_doubles(work, solution->x, n * p);
  zero_doubles(turn, p * p);
  for (size_t a = 0; a < p; a++) squares[a] = dot(work + a * n, work + a * n, n);
  for (size_t a = 0; a < p; a++) {
    size_t largest = 0;
    for (size_t b = 1; b < p; b++)
      if (squares[b] > squares[largest]) largest = b;
    turn[a * p + largest] = sign_of_largest(work + largest * n, n);
    squares[largest] = -1;
  }
  combine(solution->x, (int)p, turn, work, (int)p, n);
}

// The mean C C' becomes the identity, and each C symmetric.
static bool identify(Solution *solution, Result *result) {
  const Panel *panel = solution->instance->own[STRUCTURE];
  int ndim = (int)result->ndim;
  size_t n = (size_t)result->nobj, p = (size_t)ndim, square = p * p, count = (size_t)panel->count;
  const double *fitted = solution->fitted + n * p;
  double *root = NEW(solution->arena, double, 4 * square),
         *work = NEW(solution->arena, double, p *(MAX(n, p) + 3));
  result->subject_weights = NEW(solution->arena, double, count *square);
  if (!result->subject_weights) return false;
  double *turn = root + square, *undo = turn + square, *own = undo + square;
  for (size_t k = 0; k < count; k++) add_own_product(root, fitted + k * square, ndim);
  scale_by(root, 1.0 / panel->count, square);
  symmetric_power(root, ndim, 0.5, work);
  combine(solution->x, ndim, root, solution->fitted, ndim, n);
  if (panel->kind == MODEL_INDSCAL) order_axes(solution, n, p, turn, work);
  else if (!orient(solution, turn)) return false;
  symmetric_power(root, ndim, -1, work);
  combine(own, ndim, turn, root, ndim, p);
  transpose(undo, own, p, p);
  for (size_t k = 0; k < count; k++) {
    double *weights = result->subject_weights + k * square;
    combine(own, ndim, fitted + k * square, undo, ndim, p);
    add_own_product(weights, own, ndim);
    symmetric_power(weights, ndim, 0.5, work);
    if (panel->kind == MODEL_IDENTITY) set_identity(weights, ndim);
  }
  result->subjects = panel->names, result->nsubjects = panel->count;
  solution->unit = solution->instance->settings->scale == SCALE_DATA ? solution->instance->unit : 1;
  return true;
}

const ModelPart THREE_WAY_STRUCTURE = {FORM_SUBJECTS,      .holds_pairs = true,
                                       .set_up = set_up,   .objective = three_way_objective,
                                       .prepare = prepare, .identify = identify};
