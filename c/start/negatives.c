#include "start/negatives.h"

#include <math.h>

#include "base/linalg.h"
#include "kernels/kernels.h"

enum {
  BLOCK = NEGATIVES_BLOCK,
  SPACE = 24 * BLOCK,          // the dimensions of the Krylov space
  VECTORS = SPACE + 3 * BLOCK, // with those of the Lanczos steps
  POWERS = 3,                  // of the polynomial p: 1, λ and λ²
  CHECK_EVERY = 5,
  MOST_STEPS = 40 * CHECK_EVERY
};
#define CONVERGED 0.3       // a residual, of its Ritz value; the error is of its square
#define STANDARD_ERROR 2e-3 // of the sum of the positive eigenvalues
#define SETTLED 1.5e-3      // the same, for the changes of a quadrature
#define NOISE 1e-12         // of the trace

typedef struct {
  int probes;                        // how many z
  double of[POWERS + 1][POWERS + 1]; // their sums of z' g(A) h(A) z, for g and h among 1, λ, λ², f
} Moments;

typedef struct {
  double value, error;
} Size;

typedef struct {
  int built, known; // the vectors of the space that have their products, and those projected out
  int steps;        // of the current block of z
  Random random;
  double known_size, lowest;
  double scale, traces[POWERS]; // of the rest: the unit of its λ, and the sums of 1, λ and λ²
  Moments finished;
  Size size;         // from those
  double earlier[2]; // the sizes at the last two checks
  double length[BLOCK], diagonal[BLOCK][MOST_STEPS], off[BLOCK][MOST_STEPS];
  double projected[SPACE][SPACE + BLOCK]; // [b][a]: the inner product of A v_b and v_a
  double vectors[];                       // [VECTORS][n]
} Progress;

typedef struct {
  Progress *at;
  size_t n;
  Product *product;
  void *context;
  double trace, squares;
  double *matrix, *values, *work; // for symmetric_eigen
} Estimate;

double negatives_bytes(int nobj) { return 8.0 * VECTORS * nobj + 1e6; }

static double *vector(const Estimate *estimate, int index) {
  return estimate->at->vectors + (size_t)index * estimate->n;
}

// Centres v, and takes out its parts along the first `count` vectors. It adds those to `parts`.
static void project_out(const Estimate *estimate, double *v, int count, double *parts) {
  centre(v, (int)estimate->n, 1);
  for (int k = 0; k < count; k++) {
    double part = kernel->total(v, vector(estimate, k), estimate->n).sum;
    kernel->add_scaled(v, -part, vector(estimate, k), estimate->n);
    if (parts) parts[k] += part;
  }
}

// Returns its length. One that is only rounding becomes 0, since its Krylov space is complete.
static double normalise(const Estimate *estimate, double *v, double least) {
  double length = sqrt(dot(v, v, estimate->n));
  scale_by(v, length > least ? 1 / length : 0, estimate->n);
  return length > least ? length : 0;
}

static double draw_signs(const Estimate *estimate, double *z, int orthogonal_to) {
  for (size_t i = 0; i < estimate->n; i++) z[i] = copysign(1, random_signed(&estimate->at->random));
  project_out(estimate, z, orthogonal_to, NULL);
  return normalise(estimate, z, 0);
}

// Replaces the space with those of its Ritz vectors that have converged.
static void keep_converged(const Estimate *estimate) {
  Progress *at = estimate->at;
  double *mixing = estimate->matrix;
  for (int b = 0; b < SPACE; b++)
    for (int a = b; a < SPACE; a++)
      mixing[a * SPACE + b] = mixing[b * SPACE + a] = at->projected[b][a];
  symmetric_eigen(mixing, SPACE, estimate->values, estimate->work);
  at->lowest = fmin(0, estimate->values[SPACE - 1]);
  double trace = estimate->trace, squares = estimate->squares;
  for (int k = 0; k < SPACE; k++) {
    double residual[BLOCK] = {0}, value = estimate->values[k];
    for (int b = SPACE - BLOCK; b < SPACE; b++)
      add_scaled(residual, mixing[k * SPACE + b], at->projected[b] + SPACE, BLOCK);
    if (sqrt(dot(residual, residual, BLOCK)) + NOISE * estimate->trace > CONVERGED * fabs(value))
      continue;
    copy_doubles(mixing + at->known++ * SPACE, mixing + k * SPACE, SPACE);
    at->known_size += fmax(-value, 0);
    trace -= value, squares -= value * value + 2 * dot(residual, residual, BLOCK);
  }
  // The floor keeps the rounding in those differences from mattering.
  double rest = (double)estimate->n - 1 - at->known;
  at->scale = sqrt(fmax(squares, 1e-8 * estimate->squares) / rest);
  at->traces[0] = rest, at->traces[1] = trace / at->scale;
  at->traces[2] = squares / at->scale / at->scale;
  for (size_t i = 0; i < estimate->n; i++) {
    double old[SPACE];
    for (int b = 0; b < SPACE; b++) old[b] = vector(estimate, b)[i];
    for (int k = 0; k < at->known; k++)
      vector(estimate, k)[i] = dot(mixing + k * SPACE, old, SPACE);
  }
}

static void extend_space(const Estimate *estimate) {
  Progress *at = estimate->at;
  for (int k = 0; !at->built && k < BLOCK; k++) draw_signs(estimate, vector(estimate, k), k);
  estimate->product(estimate->context, vector(estimate, at->built), BLOCK,
                    vector(estimate, at->built + BLOCK));
  for (int b = at->built; b < at->built + BLOCK; b++) {
    double *image = vector(estimate, b + BLOCK);
    for (int round = 0; round < 2; round++)
      project_out(estimate, image, b + BLOCK, at->projected[b]);
    at->projected[b][b + BLOCK] = normalise(estimate, image, NOISE * estimate->trace);
  }
  if ((at->built += BLOCK) == SPACE) keep_converged(estimate);
}

// The quadrature stays right when rounding costs these vectors their orthogonality.
static void lanczos_step(const Estimate *estimate) {
  Progress *at = estimate->at;
  int step = at->steps++;
  size_t n = estimate->n;
  double *now = vector(estimate, SPACE + step % 3 * BLOCK),
         *next = vector(estimate, SPACE + (step + 1) % 3 * BLOCK),
         *last = vector(estimate, SPACE + (step + 2) % 3 * BLOCK);
  for (int k = 0; !step && k < BLOCK; k++)
    at->length[k] = draw_signs(estimate, now + (size_t)k * n, at->known);
  estimate->product(estimate->context, now, BLOCK, next);
  for (int k = 0; k < BLOCK; k++, now += n, next += n, last += n) {
    if (step) add_scaled(next, -at->off[k][step - 1], last, n);
    at->diagonal[k][step] = dot(next, now, n);
    add_scaled(next, -at->diagonal[k][step], now, n);
    project_out(estimate, next, at->known, NULL);
    at->off[k][step] = normalise(estimate, next, NOISE * estimate->trace);
  }
}

// Adds the current block's z. The nodes are the eigenvalues of each tridiagonal matrix, and the
// weights the squares of its vectors' first elements.
static void add_quadrature(const Estimate *estimate, Moments *moments) {
  Progress *at = estimate->at;
  size_t m = (size_t)at->steps;
  for (int k = 0; k < BLOCK; k++, moments->probes++) {
    double nodes[MOST_STEPS], off[MOST_STEPS], roots[MOST_STEPS] = {at->length[k]};
    copy_doubles(nodes, at->diagonal[k], m);
    copy_doubles(off, at->off[k], m);
    tridiagonal_eigen(nodes, off, m, 1e-3 * NOISE * estimate->trace, roots, 1);
    for (size_t j = 0; j < m; j++) {
      double x = nodes[j] / at->scale, terms[] = {1, x, x * x, fmax(-x, 0)};
      for (int a = 0; a <= POWERS; a++)
        add_scaled(moments->of[a], roots[j] * roots[j] * terms[a], terms, POWERS + 1);
      at->lowest = fmin(at->lowest, nodes[j]);
    }
  }
}

// Fits p to f by least squares. The variance of z' G z is at most 2 tr G².
static Size size_from(const Estimate *estimate, const Moments *moments) {
  const Progress *at = estimate->at;
  const double *with_f = moments->of[POWERS];
  double inverse[POWERS * POWERS], work[POWERS * (POWERS + 3)];
  double size = with_f[0] / moments->probes, misfit = with_f[POWERS];
  for (int a = 0; a < POWERS; a++) copy_doubles(inverse + a * POWERS, moments->of[a], POWERS);
  symmetric_power(inverse, POWERS, -1, work);
  for (int a = 0; a < POWERS; a++) {
    double coefficient = dot(inverse + a * POWERS, with_f, POWERS);
    size += coefficient * (at->traces[a] - moments->of[0][a] / moments->probes);
    misfit -= coefficient * with_f[a];
  }
  return (Size){at->known_size + at->scale * fmax(size, 0),
                at->scale * sqrt(2 * fmax(misfit, 0)) / moments->probes};
}

// Ends a block of z when its quadrature has settled.
static void check(const Estimate *estimate) {
  Progress *at = estimate->at;
  Moments moments = at->finished;
  add_quadrature(estimate, &moments);
  Size size = size_from(estimate, &moments);
  double change = fmax(fabs(size.value - at->earlier[0]), fabs(size.value - at->earlier[1])) *
                  moments.probes / BLOCK;
  at->earlier[1] = at->earlier[0], at->earlier[0] = size.value;
  if (at->steps < MOST_STEPS &&
      (at->steps < 3 * CHECK_EVERY || change > SETTLED * (estimate->trace + size.value)))
    return;
  at->finished = moments, at->steps = 0, at->size = size;
}

static bool is_precise(const Estimate *estimate) {
  const Progress *at = estimate->at;
  return at->finished.probes &&
         !(at->size.error > STANDARD_ERROR * (estimate->trace + at->size.value));
}

bool estimate_negatives(const Start *start, Product *product, void *context, double trace,
                        double squares, Negatives *negatives) {
  size_t n = (size_t)start->nobj;
  Progress *at =
      resume_block(start->resume, sizeof *at / sizeof(double) + VECTORS * n, sizeof(double));
  Estimate estimate = {
      at, n, product, context, trace, squares, .matrix = NEW(start->scratch, double, SPACE *SPACE)};
  estimate.values = NEW(start->scratch, double, SPACE);
  estimate.work = NEW(start->scratch, double, SPACE *(SPACE + 2));
  if (!at || !estimate.work) return false;
  if (!at->random.state) at->random = random_stream(0, 1);
  while (!is_precise(&estimate)) {
    if (at->built < SPACE) extend_space(&estimate);
    else lanczos_step(&estimate);
    if (at->steps && at->steps % CHECK_EVERY == 0) check(&estimate);
    if (start_pauses(start, "estimating the negative eigenvalues")) return false;
  }
  *negatives = (Negatives){at->size.value, at->lowest};
  return true;
}
