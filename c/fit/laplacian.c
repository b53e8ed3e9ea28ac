#include "fit/laplacian.h"

#include "base/linalg.h"
#include "pairs/view.h"

// A factor costs n³ / 3 once and n² a step, so it must be small, or have pairs to match.
enum { ALWAYS_FACTORED = 400, FACTORED_FROM_ONE_IN = 16, LARGEST_INVERTED = 64 };
#define WORST_INVERTED 1e3 // the largest element of V times that of its inverse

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

// For a few objects, a product with the inverse is far quicker than two triangular solves. It loses
// more digits, so it is dropped where the weights range widely.
static bool invert(Laplacian *laplacian, Arena *arena) {
  size_t n = (size_t)laplacian->nobj;
  double *inverse = NEW(arena, double, n *n), heaviest = 0, loosest = 0;
  if (!inverse) return false;
  set_identity(inverse, laplacian->nobj);
  cholesky_solve(&laplacian->factor, inverse, laplacian->nobj);
  for (size_t i = 0; i < n; i++) {
    heaviest = fmax(heaviest, laplacian->diagonal[i]);
    loosest = fmax(loosest, inverse[i * n + i]);
  }
  if (heaviest * loosest < WORST_INVERTED) laplacian->inverse = inverse;
  return true;
}

static void multiply_by_inverse(const Laplacian *laplacian, const double *x, double *out) {
  int n = laplacian->nobj, ndim = laplacian->ndim;
  for (int dim = 0; dim < ndim; dim += 4)
    for (int i = 0; i < n; i += 4) {
      const double *sides[4], *rows[4];
      double products[4][4];
      for (int k = 0; k < 4; k++) {
        sides[k] = x + MIN(dim + k, ndim - 1) * n;
        rows[k] = laplacian->inverse + MIN(i + k, n - 1) * n;
      }
      kernel->dots(sides, rows, (size_t)n, products);
      for (int a = 0; a < MIN(4, ndim - dim); a++)
        for (int k = 0; k < MIN(4, n - i); k++) out[(dim + a) * n + i + k] = products[a][k];
    }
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

void laplacian_multiply(const Laplacian *laplacian, const double *x, int ndim, double *image) {
  size_t n = (size_t)laplacian->sweep->pairs->nobj;
  if (!laplacian_is_uniform(laplacian))
    sweep_product(laplacian->sweep, PASS_PRODUCT, laplacian->weight, x, ndim, image);
  else
    for (size_t at = 0; at < n * (size_t)ndim; at += n) {
      double sum = kernel->total(x + at, NULL, n).sum;
      for (size_t k = at; k < at + n; k++) image[k] = (double)n * x[k] - sum;
    }
}

static void multiply(void *context, const double *x, double *image) {
  const Laplacian *laplacian = context;
  laplacian_multiply(laplacian, x, laplacian->ndim, image);
}

static void precondition(void *context, const double *residual, double *out) {
  const Laplacian *laplacian = context;
  for (int i = 0; i < laplacian->nobj; i++)
    out[i] = laplacian->held && laplacian->held[i] ? 0 : residual[i] / laplacian->diagonal[i];
  if (laplacian->factored) coarse_add(&laplacian->coarse, residual, out);
}

bool laplacian_init(Laplacian *laplacian, Arena *arena) {
  const Pairs *pairs = laplacian->sweep->pairs;
  int nobj = laplacian->nobj = pairs->nobj;
  laplacian->method = choose_method(laplacian);
  if (laplacian->method == SOLVE_UNIFORM) return true;
  laplacian->diagonal = NEW(arena, double, nobj);
  laplacian->cg = (ConjugateGradients){(size_t)nobj, (size_t)laplacian->ndim, laplacian,
                                       .multiply = multiply, .precondition = precondition};
  cg_init(&laplacian->cg, arena);
  if (laplacian->method == SOLVE_FACTOR) cholesky_init(&laplacian->factor, arena, nobj);
  else if (!laplacian->held && !laplacian->well_knit &&
           pairs->count * FACTORED_FROM_ONE_IN < triangle_size(nobj) && !is_triangle(pairs))
    coarse_init(&laplacian->coarse, arena, pairs);
  if (!failed(arena->error) && !laplacian->changing) take_weights(laplacian);
  if (laplacian->method == SOLVE_FACTOR && laplacian->factored && !laplacian->changing &&
      !laplacian->few_solves && nobj <= LARGEST_INVERTED)
    return invert(laplacian, arena);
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

// Solving for the step, not the new configuration, starts each solve at the current one. All
// dimensions share each pass over the pairs.
static bool solve_iteratively(Laplacian *laplacian, double *step, double tolerance) {
  size_t n = (size_t)laplacian->nobj, size = n * (size_t)laplacian->ndim;
  laplacian->cg.systems = (size_t)laplacian->ndim;
  copy_doubles(laplacian->cg.residual, step, size);
  for (size_t at = 0; !laplacian->held && at < size; at += n)
    laplacian_balance(laplacian, laplacian->cg.residual + at);
  return cg_solve(&laplacian->cg, tolerance, laplacian->observer, step);
}

bool laplacian_solve(Laplacian *laplacian, const double *neg_grad, double *step, double tolerance) {
  size_t size = (size_t)laplacian->nobj * (size_t)laplacian->ndim;
  copy_doubles(step, neg_grad, size);
  if (laplacian->method == SOLVE_UNIFORM) {
    scale_by(step, 1.0 / laplacian->nobj, size);
    return true;
  }
  if (laplacian->changing) take_weights(laplacian);
  if (laplacian->inverse) multiply_by_inverse(laplacian, neg_grad, step);
  else if (laplacian->method == SOLVE_FACTOR && laplacian->factored)
    cholesky_solve(&laplacian->factor, step, laplacian->ndim);
  else if (!solve_iteratively(laplacian, step, tolerance)) return false;
  if (!laplacian->held) centre(step, laplacian->nobj, laplacian->ndim);
  return true;
}
