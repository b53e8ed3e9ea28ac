#include "fit/laplacian.h"

#include "base/linalg.h"
#include "pairs/view.h"

// A factor costs n³ / 3 once and n² a step, so it must be small, or have pairs to match.
enum { ALWAYS_FACTORED = 400, FACTORED_FROM_ONE_IN = 16, MAX_CG_STEPS = 2000 };

// V is singular. Tying its heaviest object to the origin makes it definite, and changes a solution
// only by a shift.
static bool factor(Laplacian *laplacian) {
  const Pairs *pairs = laplacian->sweep->pairs;
  cholesky_clear(&laplacian->factor);
  Pair pair = {0, 0};
  for (PairView view = view_on(pairs); view_next(&view);) {
    const double *weight = view_array(&view, laplacian->weight);
    for (size_t k = view.first; k < view.end; k++) {
      pair = view_pair(&view, k, pair);
      cholesky_row(&laplacian->factor, pair.i)[pair.j] = -weight_at(weight, k);
    }
  }
  cholesky_merge(&laplacian->factor, pairs->ranks);
  int heaviest = 0;
  for (int i = 0; i < pairs->nobj; i++) {
    cholesky_row(&laplacian->factor, i)[i] = laplacian->diagonal[i];
    if (laplacian->diagonal[i] > laplacian->diagonal[heaviest]) heaviest = i;
  }
  cholesky_row(&laplacian->factor, heaviest)[heaviest] *= 2;
  return cholesky_factor(&laplacian->factor);
}

static SolveMethod choose_method(const Laplacian *laplacian) {
  const Pairs *pairs = laplacian->sweep->pairs;
  size_t all = triangle_size(pairs->nobj);
  if (laplacian->held) return SOLVE_ITERATE;
  if (!laplacian->weight && pairs->count == all) return SOLVE_UNIFORM;
  bool worthwhile = !laplacian->changing && !laplacian->few_solves &&
                    pairs->nobj <= LARGEST_FACTORED && pairs->count * FACTORED_FROM_ONE_IN >= all;
  return pairs->nobj <= ALWAYS_FACTORED || worthwhile ? SOLVE_FACTOR : SOLVE_ITERATE;
}

static void take_weights(Laplacian *laplacian) {
  const Pairs *pairs = laplacian->sweep->pairs;
  sweep_diagonal(laplacian->sweep, PASS_PRODUCT, laplacian->weight, laplacian->diagonal);
  laplacian->factored =
      laplacian->method == SOLVE_FACTOR
          ? factor(laplacian)
          : laplacian->coarse.groups > 1 &&
                coarse_factor(&laplacian->coarse, pairs, stored_array(pairs, laplacian->weight));
}

bool laplacian_init(Laplacian *laplacian, Arena *arena) {
  const Pairs *pairs = laplacian->sweep->pairs;
  int nobj = laplacian->nobj = pairs->nobj;
  laplacian->method = choose_method(laplacian);
  if (laplacian->method == SOLVE_UNIFORM) return true;
  size_t size = (size_t)nobj * (size_t)laplacian->ndim;
  laplacian->diagonal = NEW(arena, double, nobj);
  laplacian->residual = NEW(arena, double, size);
  laplacian->direction = NEW(arena, double, size);
  laplacian->image = NEW(arena, double, size);
  laplacian->energy = NEW(arena, double, laplacian->ndim);
  laplacian->goal = NEW(arena, double, laplacian->ndim);
  if (laplacian->method == SOLVE_FACTOR) cholesky_init(&laplacian->factor, arena, nobj);
  else if (!laplacian->held && !laplacian->well_knit &&
           pairs->count * FACTORED_FROM_ONE_IN < triangle_size(nobj) && !is_triangle(pairs))
    coarse_init(&laplacian->coarse, arena, pairs);
  if (!failed(arena->error) && !laplacian->changing) take_weights(laplacian);
  return !failed(arena->error);
}

void laplacian_balance(const Laplacian *laplacian, double *neg_grad) {
  size_t n = (size_t)laplacian->nobj;
  if (!laplacian->diagonal) centre(neg_grad, laplacian->nobj, 1);
  else
    add_scaled(neg_grad,
               -kernel->total(neg_grad, NULL, n).sum /
                   kernel->total(laplacian->diagonal, NULL, n).sum,
               laplacian->diagonal, n);
}

// Turns each dimension's direction towards its preconditioned residual. False when all are done.
static bool redirect(Laplacian *laplacian, double tolerance, bool first) {
  size_t n = (size_t)laplacian->nobj;
  bool unfinished = false;
  for (size_t dim = 0; dim < (size_t)laplacian->ndim; dim++) {
    const double *residual = laplacian->residual + dim * n;
    double *scaled = laplacian->image + dim * n, *direction = laplacian->direction + dim * n;
    if (!first && laplacian->energy[dim] <= laplacian->goal[dim]) continue;
    for (size_t i = 0; i < n; i++) scaled[i] = residual[i] / laplacian->diagonal[i];
    for (size_t i = 0; laplacian->held && i < n; i++)
      if (laplacian->held[i]) scaled[i] = 0;
    if (laplacian->factored) coarse_add(&laplacian->coarse, residual, scaled);
    double energy = dot(residual, scaled, n), kept = first ? 0 : energy / laplacian->energy[dim];
    for (size_t i = 0; i < n; i++) direction[i] = scaled[i] + kept * direction[i];
    if (first) laplacian->goal[dim] = tolerance * tolerance * energy;
    laplacian->energy[dim] = energy;
    unfinished |= energy > laplacian->goal[dim];
  }
  return unfinished;
}

// Solving for the step, not the new configuration, starts each solve at the current one. All
// dimensions share each pass over the pairs.
static bool conjugate_gradients(Laplacian *laplacian, double *step, double tolerance) {
  size_t n = (size_t)laplacian->nobj, size = n * (size_t)laplacian->ndim;
  copy_doubles(laplacian->residual, step, size);
  for (size_t at = 0; !laplacian->held && at < size; at += n)
    laplacian_balance(laplacian, laplacian->residual + at);
  zero_doubles(step, size);
  zero_doubles(laplacian->direction, size);
  for (int count = 0; count < MAX_CG_STEPS && redirect(laplacian, tolerance, count == 0); count++) {
    if (laplacian->gives_up && laplacian->gives_up()) return false;
    sweep_product(laplacian->sweep, PASS_PRODUCT, laplacian->weight, laplacian->direction,
                  laplacian->ndim, laplacian->image);
    for (size_t dim = 0, at = 0; at < size; dim++, at += n) {
      double curvature = dot(laplacian->direction + at, laplacian->image + at, n);
      if (!(curvature > 0)) laplacian->energy[dim] = 0;
      if (laplacian->energy[dim] <= laplacian->goal[dim]) continue;
      double length = laplacian->energy[dim] / curvature;
      kernel->add_scaled(step + at, length, laplacian->direction + at, n);
      kernel->add_scaled(laplacian->residual + at, -length, laplacian->image + at, n);
    }
  }
  return true;
}

bool laplacian_solve(Laplacian *laplacian, const double *neg_grad, double *step, double tolerance) {
  size_t size = (size_t)laplacian->nobj * (size_t)laplacian->ndim;
  copy_doubles(step, neg_grad, size);
  if (laplacian->method == SOLVE_UNIFORM) {
    scale_by(step, 1.0 / laplacian->nobj, size);
    return true;
  }
  if (laplacian->changing) take_weights(laplacian);
  if (laplacian->method == SOLVE_FACTOR && laplacian->factored)
    cholesky_solve(&laplacian->factor, step, laplacian->ndim);
  else if (!conjugate_gradients(laplacian, step, tolerance)) return false;
  if (!laplacian->held) centre(step, laplacian->nobj, laplacian->ndim);
  return true;
}
