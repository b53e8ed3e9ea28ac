#include "start/eigen.h"

#include <math.h>

#include "base/linalg.h"

enum { WHOLE_SPACE_UP_TO = 48, MAX_PRODUCTS = 400 };

#define POSITIVE 1e-12 // of the largest eigenvalue

static int kept_at_restart(const Eigen *eigen) { return 2 * eigen->wanted + 6; }

bool eigen_init(Eigen *eigen, const Start *start) {
  int order = start->nobj, wanted = start->ndim;
  *eigen = (Eigen){.start = start,
                   .order = order,
                   .wanted = wanted,
                   .block = wanted,
                   .tolerance = 1e-11,
                   .most_products = MAX_PRODUCTS,
                   .capacity = 5 * wanted + 18};
  // For a small matrix, one product with a complete basis is quicker.
  if (order - 1 <= MAX(WHOLE_SPACE_UP_TO, eigen->capacity + wanted))
    eigen->block = eigen->capacity = order - 1;
  size_t n = (size_t)order, k = (size_t)eigen->capacity;
  eigen->progress = RESUMABLE(start->resume, EigenProgress, 1);
  eigen->basis = RESUMABLE(start->resume, double, n * (2 * k + (size_t)wanted) + k * k);
  eigen->values = NEW(start->scratch, double, k);
  eigen->spare = NEW(start->scratch, double, n *MIN(k, (size_t)kept_at_restart(eigen)));
  eigen->mixing = NEW(start->scratch, double, k *k);
  eigen->work = NEW(start->scratch, double, k *(k + 2));
  if (!eigen->work) return false;
  eigen->image = eigen->basis + n * k;
  eigen->vectors = eigen->image + n * k;
  eigen->projected = eigen->vectors + n * (size_t)wanted;
  if (!eigen->progress->random.state) eigen->progress->random = random_stream(0, 0);
  return true;
}

// Makes basis vector `index` a unit vector orthogonal to those before. A vector that they already
// span is replaced by a random one.
static void orthonormalise(Eigen *eigen, int index) {
  size_t n = (size_t)eigen->order;
  double *v = eigen->basis + (size_t)index * n;
  for (;;) {
    double before = dot(v, v, n);
    centre(v, eigen->order, 1);
    for (const double *other = eigen->basis; other < v; other += n)
      add_scaled(v, -dot(v, other, n), other, n);
    double after = dot(v, v, n);
    if (!(after > 1e-24 * before)) {
      for (size_t i = 0; i < n; i++) v[i] = random_signed(&eigen->progress->random);
      continue;
    }
    scale_by(v, 1 / sqrt(after), n);
    if (after > 0.01 * before) return; // otherwise cancellation calls for another round
  }
}

// Adds `added` vectors to a basis of `size`, and finds the Ritz pairs.
static void extend(Eigen *eigen, int size, int added, Product *product, void *context) {
  size_t n = (size_t)eigen->order, first = (size_t)size, total = first + (size_t)added;
  size_t stride = (size_t)eigen->capacity;
  for (int k = 0; k < added; k++) orthonormalise(eigen, size + k);
  product(context, eigen->basis + first * n, added, eigen->image + first * n);
  centre(eigen->image + first * n, eigen->order, added);
  for (size_t a = first; a < total; a++)
    for (size_t b = 0; b <= a; b++)
      eigen->projected[a * stride + b] = dot(eigen->image + a * n, eigen->basis + b * n, n);
  for (size_t a = 0; a < total; a++)
    for (size_t b = 0; b <= a; b++)
      eigen->mixing[a * total + b] = eigen->mixing[b * total + a] =
          eigen->projected[a * stride + b];
  symmetric_eigen(eigen->mixing, (int)total, eigen->values, eigen->work);
  combine(eigen->vectors, eigen->wanted, eigen->mixing, eigen->basis, (int)total, n);
}

// Thick restart: shrinks the basis to its leading Ritz vectors.
static int restart(Eigen *eigen, int size) {
  size_t n = (size_t)eigen->order, kept = (size_t)kept_at_restart(eigen);
  double *sets[] = {eigen->basis, eigen->image};
  for (int set = 0; set < 2; set++) {
    combine(eigen->spare, (int)kept, eigen->mixing, sets[set], size, n);
    copy_doubles(sets[set], eigen->spare, kept * n);
  }
  for (size_t a = 0; a < kept; a++)
    for (size_t b = 0; b < kept; b++) {
      eigen->projected[a * (size_t)eigen->capacity + b] = a == b ? eigen->values[a] : 0;
      eigen->mixing[a * kept + b] = a == b;
    }
  return (int)kept;
}

// Appends to the basis the residuals that exceed the tolerance, and returns how many.
static int append_residuals(Eigen *eigen, int size, double tolerance) {
  size_t n = (size_t)eigen->order;
  int added = 0;
  for (size_t k = 0; k < (size_t)eigen->wanted; k++) {
    double *residual = eigen->basis + (size_t)(size + added) * n;
    combine(residual, 1, eigen->mixing + k * (size_t)size, eigen->image, size, n);
    add_scaled(residual, -eigen->values[k], eigen->vectors + k * n, n);
    added += sqrt(dot(residual, residual, n)) > tolerance;
  }
  return added;
}

bool eigen_solve(Eigen *eigen, Product *product, void *context) {
  EigenProgress *at = eigen->progress;
  if (eigen->block == eigen->order - 1) {
    extend(eigen, 0, eigen->block, product, context);
    return true;
  }
  if (!at->round) {
    copy_doubles(eigen->basis, eigen->vectors, (size_t)eigen->wanted * (size_t)eigen->order);
    at->size = 0, at->added = eigen->block;
  }
  do {
    extend(eigen, at->size, at->added, product, context);
    at->size += at->added;
    double tolerance = eigen->tolerance * fmax(eigen->values[0], -eigen->values[at->size - 1]);
    if (at->size + eigen->wanted > eigen->capacity) at->size = restart(eigen, at->size);
    at->added = append_residuals(eigen, at->size, tolerance);
    at->round = at->added ? (at->round + 1) % eigen->most_products : 0;
  } while (at->round && !start_pauses(eigen->start, "finding eigenvectors"));
  return !at->round;
}

int eigen_coordinates(const Eigen *eigen, double *x) {
  size_t n = (size_t)eigen->order;
  int positive = 0;
  while (positive < eigen->wanted && eigen->values[positive] > POSITIVE * fabs(eigen->values[0]))
    positive++;
  zero_doubles(x, (size_t)eigen->wanted * n);
  for (size_t k = 0; k < (size_t)positive; k++)
    add_scaled(x + k * n, sqrt(eigen->values[k]), eigen->vectors + k * n, n);
  return positive;
}
