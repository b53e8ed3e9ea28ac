// The iteration of a three-way model (Carroll and Chang 1970; De Leeuw and Heiser 1980). It lowers
// the mean over the subjects k of σ_k(X C_k), where σ_k is a plain objective. A step minimises
// their majorizing functions over each C_k, and then over X.
#include <math.h>
#include <stdlib.h>

#include "base/linalg.h"
#include "models/structure/three_way.h"

enum { MOST_PAIRS_SIDE_BY_SIDE = 1 << 19 };

typedef struct {
  const Subject *subject;
  Objective *objective;
  size_t bounds; // where its regression's bounds are carried
  double stress;
  // A subject with few of the objects is fitted on those alone, renumbered in their order.
  size_t n;
  int *objects;                                // [n], or NULL if it is fitted on all
  double *neg_grad, *image, *spare, *gathered; // [ndim][n]
  double *weights, *work; // its C after the step; room for symmetric_power and two matrices
} Member;

typedef struct {
  const Panel *panel;
  size_t n, p;
  Member *members;
  bool uniform;      // all subjects have all pairs, without weights
  bool side_by_side; // threads take a subject each
  double *diagonal;  // [nobj], of the mean V
  double *inverse;   // of the sum of C C'
  ConjugateGradients cg;
  // The arguments of the call in hand.
  double *x, *neg_grad, *step;
  const double *before, *direction;
  const Objective *whole;
} Work;

static size_t weights_at(const Work *work, int subject) {
  return (work->n + (size_t)subject * work->p) * work->p;
}

// Whether element `at` of a C may change.
static bool is_free(const Work *work, size_t at) {
  ModelName kind = work->panel->kind;
  return kind == MODEL_IDIOSCAL || (kind == MODEL_INDSCAL && at % (work->p + 1) == 0);
}

static Monotone *monotone_of(const Member *member) {
  Disparities *disparities = member->objective->disparities;
  return disparities && member->subject->problem.settings->ordinal ? &disparities->monotone : NULL;
}

static void each_subject(Work *work, Task *task) {
  if (work->side_by_side) parallel_for(work->panel->count, task, work);
  else
    for (int k = 0; k < work->panel->count; k++) task(work, k);
}

// The member's own rows of x.
static const double *gather(const Work *work, const Member *member, const double *x) {
  if (!member->objects) return x;
  for (size_t dim = 0; dim < work->p; dim++)
    for (size_t i = 0; i < member->n; i++)
      member->gathered[dim * member->n + i] = x[dim * work->n + (size_t)member->objects[i]];
  return member->gathered;
}

// spare = from C', which takes a subject's gradient to one in X.
static void carry_back(const Work *work, const Member *member, const double *weights,
                       const double *from) {
  size_t n = member->n;
  zero_doubles(member->spare, n * work->p);
  for (size_t k = 0; k < work->p * work->p; k++)
    if (weights[k] != 0)
      kernel->add_scaled(member->spare + k % work->p * n, weights[k], from + k / work->p * n, n);
}

static void add_up_spares(const Work *work, double *sum) {
  zero_doubles(sum, work->n * work->p);
  for (const Member *member = work->members; member < work->members + work->panel->count;
       member++) {
    if (!member->objects) kernel->add_scaled(sum, 1, member->spare, work->n * work->p);
    for (size_t dim = 0; member->objects && dim < work->p; dim++)
      for (size_t i = 0; i < member->n; i++)
        sum[dim * work->n + (size_t)member->objects[i]] += member->spare[dim * member->n + i];
  }
}

static void evaluate_subject(void *context, int index) {
  const Work *work = context;
  Member *member = &work->members[index];
  const Subject *subject = member->subject;
  size_t n = member->n, p = work->p;
  const double *weights = work->x + weights_at(work, index), *x = gather(work, member, work->x);
  Monotone *monotone = monotone_of(member);
  combine(member->spare, (int)p, weights, x, (int)p, n);
  scale_by(member->spare, subject->size, n * p);
  if (monotone && work->before) monotone_load_bounds(monotone, work->before + member->bounds);
  else if (monotone) disparities_reset(member->objective->disparities);
  member->objective->exact = work->whole->exact;
  member->objective->robust = work->whole->robust;
  member->stress =
      objective_evaluate(member->objective, member->spare, work->before, member->neg_grad);
  if (monotone) monotone_save_bounds(monotone, work->x + member->bounds);
  scale_by(member->neg_grad, 1 / (subject->size * subject->mass), n * p);
  for (size_t k = 0; k < p * p; k++)
    work->neg_grad[weights_at(work, index) + k] =
        is_free(work, k) ? dot(member->neg_grad + k / p * n, x + k % p * n, n) : 0;
  carry_back(work, member, weights, member->neg_grad);
}

static double evaluate(Objective *objective, double *x, const double *before, double *neg_grad) {
  Work *work = objective->own;
  work->x = x, work->before = before, work->neg_grad = neg_grad, work->whole = objective;
  each_subject(work, evaluate_subject);
  add_up_spares(work, neg_grad);
  objective->passes++;
  double sum = 0;
  for (int k = 0; k < work->panel->count; k++) sum += work->members[k].stress;
  return sum / work->panel->count;
}

// image = V x
static void multiply(const Work *work, Member *member, const double *x) {
  laplacian_multiply(&member->objective->laplacian, x, (int)work->p, member->image);
  scale_by(member->image, 1 / member->subject->mass, member->n * work->p);
}

// Takes the best C for the X that stands, and leaves what is then left of the gradient in X.
static void step_subject(void *context, int index) {
  const Work *work = context;
  Member *member = &work->members[index];
  size_t n = member->n, p = work->p, at = weights_at(work, index);
  double *change = work->step + at, *inverse = member->work;
  copy_doubles(member->weights, work->x + at, p * p);
  zero_doubles(change, p * p);
  if (work->panel->kind == MODEL_IDENTITY) return;
  const double *x = gather(work, member, work->x);
  multiply(work, member, x);
  for (size_t k = 0; k < p * p; k++)
    inverse[k] = is_free(work, k)
                     ? dot(x + MIN(k / p, k % p) * n, member->image + MAX(k / p, k % p) * n, n)
                     : 0;
  symmetric_power(inverse, (int)p, -1, inverse + p * p);
  for (size_t k = 0; k < p * p; k++) {
    if (!is_free(work, k)) continue;
    member->weights[k] += change[k] = dot(work->neg_grad + at + k / p * p, inverse + k % p * p, p);
    kernel->add_scaled(member->neg_grad + k / p * n, -change[k], member->image + k % p * n, n);
  }
  carry_back(work, member, member->weights, member->neg_grad);
}

// spare = V direction C C'
static void multiply_subject(void *context, int index) {
  const Work *work = context;
  Member *member = &work->members[index];
  combine(member->spare, (int)work->p, member->weights, gather(work, member, work->direction),
          (int)work->p, member->n);
  multiply(work, member, member->spare);
  carry_back(work, member, member->weights, member->image);
}

static void multiply_all(void *context, const double *x, double *image) {
  Work *work = context;
  work->direction = x;
  each_subject(work, multiply_subject);
  add_up_spares(work, image);
}

// Exact for uniform subjects.
static void precondition(void *context, const double *residual, double *out) {
  const Work *work = context;
  size_t n = work->n, size = n * work->p;
  combine(out, (int)work->p, work->inverse, residual, (int)work->p, n);
  for (size_t at = 0; at < size; at += n)
    for (size_t i = 0; i < n; i++) out[at + i] /= work->diagonal[i];
}

static bool step(Objective *objective, Iterate *iterate, double tolerance) {
  Work *work = objective->own;
  size_t p = work->p;
  work->x = iterate->x, work->neg_grad = iterate->neg_grad, work->step = iterate->step;
  parallel_if(!work->uniform && work->side_by_side, work->panel->count, step_subject, work);
  add_up_spares(work, work->cg.residual);
  centre(work->cg.residual, (int)work->n, (int)p);
  zero_doubles(work->inverse, p * p);
  for (int k = 0; k < work->panel->count; k++)
    add_own_product(work->inverse, work->members[k].weights, (int)p);
  symmetric_power(work->inverse, (int)p, -1, work->members->work);
  if (work->uniform) precondition(work, work->cg.residual, work->step);
  else if (!cg_solve(&work->cg, MAX(tolerance, CHANGING_TOLERANCE), objective->laplacian.observer,
                     work->step))
    return false;
  centre(work->step, (int)work->n, (int)p);
  return true;
}

static void project(Objective *objective, double *x) {
  const Work *work = objective->own;
  size_t p = work->p;
  for (int subject = 0; subject < work->panel->count; subject++)
    for (size_t k = 0; k < p * p; k++)
      if (!is_free(work, k))
        x[weights_at(work, subject) + k] = k % (p + 1) == 0 && work->panel->kind == MODEL_IDENTITY;
}

static const Objective *block(Objective *objective, const double *x, int index, double *map) {
  const Work *work = objective->own;
  const Member *member = &work->members[index];
  combine(map, (int)work->p, x + weights_at(work, index), gather(work, member, x), (int)work->p,
          member->n);
  scale_by(map, member->subject->size, member->n * work->p);
  return member->objective;
}

static int by_number(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static int32_t own_number(const Member *member, int object) {
  const int *found = bsearch(&object, member->objects, member->n, sizeof object, by_number);
  return (int32_t)(found - member->objects);
}

static bool renumber(const Member *member, Arena *arena, Pairs *pairs) {
  Pair *list = NEW(arena, Pair, pairs->count), pair = {0, 0};
  for (size_t k = 0; list && k < pairs->count; k++) {
    pair = pair_after(pairs, k, pair);
    list[k] = (Pair){own_number(member, pair.i), own_number(member, pair.j)};
  }
  *pairs =
      (Pairs){(int)member->n, pairs->count, list, .delta = pairs->delta, .weight = pairs->weight};
  return list != NULL;
}

// The problem that the member fits. It shares the subject's values. NULL without memory.
static const Problem *own_problem(Member *member, Arena *arena) {
  const Problem *whole = &member->subject->problem;
  const Pairs *pairs = &whole->pairs;
  member->n = (size_t)pairs->nobj;
  if (is_triangle(pairs) || pairs->count >= member->n) return whole;
  int *objects = member->objects = NEW(arena, int, 2 * pairs->count);
  Problem *own = NEW(arena, Problem, 1);
  if (!own) return NULL;
  for (size_t k = 0; k < pairs->count; k++)
    objects[2 * k] = pairs->list[k].i, objects[2 * k + 1] = pairs->list[k].j;
  qsort(objects, 2 * pairs->count, sizeof *objects, by_number);
  member->n = 0;
  for (size_t k = 0; k < 2 * pairs->count; k++)
    if (!k || objects[k] != objects[member->n - 1]) objects[member->n++] = objects[k];
  *own = *whole;
  bool done = renumber(member, arena, &own->pairs) &&
              (!own->transformed || renumber(member, arena, &own->sorted.pairs));
  return done ? own : NULL;
}

static bool add_member(Objective *objective, Member *member, Arena *arena, bool as_asked) {
  Work *work = objective->own;
  const Subject *subject = member->subject;
  const Pairs *pairs = &subject->problem.pairs;
  const Problem *problem = own_problem(member, arena);
  if (!problem) return false;
  size_t n = member->n, p = work->p, size = n * p;
  member->objective = objective_bare(arena, problem, objective->ndim, as_asked);
  member->neg_grad = NEW(arena, double, 3 * size + p * (3 * p + 3));
  if (member->objects) member->gathered = NEW(arena, double, size);
  if (failed(arena->error)) return false;
  member->image = member->neg_grad + size, member->spare = member->image + size;
  member->weights = member->spare + size, member->work = member->weights + p * p;
  member->bounds = map_size(objective) + objective->extra + objective->carried;
  if (monotone_of(member)) objective->carried += monotone_bound_count(monotone_of(member));
  if (is_triangle(pairs) && !pairs->weight)
    for (size_t i = 0; i < n; i++) member->spare[i] = (double)n;
  else sweep_diagonal(&member->objective->sweep, PASS_PRODUCT, pairs->weight, member->spare);
  double share = 1 / (subject->mass * work->panel->count);
  for (size_t i = 0; i < n; i++)
    work->diagonal[member->objects ? (size_t)member->objects[i] : i] += share * member->spare[i];
  work->uniform &= laplacian_is_uniform(&member->objective->laplacian);
  work->side_by_side &= pairs->count <= MOST_PAIRS_SIDE_BY_SIDE;
  return true;
}

Objective *three_way_objective(const ModelInstance *instance, Arena *arena, bool as_asked) {
  static const Operations OPERATIONS = {evaluate, step, project, block};
  const Panel *panel = instance->own[STRUCTURE];
  size_t n = (size_t)instance->problem->pairs.nobj, p = (size_t)instance->settings->ndim, pairs = 0;
  Objective *objective = NEW(arena, Objective, 1);
  Work *work = NEW(arena, Work, 1);
  Member *members = NEW(arena, Member, panel->count);
  double *memory = NEW(arena, double, n + p * p);
  if (!memory) return NULL;
  for (int k = 0; k < panel->count; k++) pairs += panel->subjects[k].problem.pairs.count;
  *work = (Work){panel,
                 n,
                 p,
                 members,
                 true,
                 pairs >= LEAST_CHUNK_WORK,
                 .diagonal = memory,
                 .inverse = memory + n};
  work->cg =
      (ConjugateGradients){n * p, 1, work, .multiply = multiply_all, .precondition = precondition};
  *objective = (Objective){instance->problem,
                           (int)p,
                           &OPERATIONS,
                           work,
                           (size_t)panel->count * p * p,
                           .blocks = panel->count,
                           .norm = panel->count,
                           .transformed = as_asked && panel->subjects->problem.transformed};
  for (int k = 0; k < panel->count; k++) {
    members[k].subject = &panel->subjects[k];
    if (!add_member(objective, &members[k], arena, as_asked)) return NULL;
  }
  objective->robust = members->objective->robust;
  return cg_init(&work->cg, arena) ? objective : NULL;
}
