// Symmetric eigenproblems A = Q Λ Q' are solved by Householder reduction to tridiagonal form, and
// then the implicit QR algorithm (Golub and Van Loan 2013).
#include "base/linalg.h"

#include <float.h>
#include <math.h>
#include <string.h>

double dot(const double *a, const double *b, size_t count) {
  enum { WAYS = 8 }; // independent sums, which a compiler may vectorise without reordering
  double part[WAYS] = {0}, sum = 0;
  size_t k = 0;
  for (; k + WAYS <= count; k += WAYS)
    for (int way = 0; way < WAYS; way++) part[way] += a[k + way] * b[k + way];
  for (; k < count; k++) sum += a[k] * b[k];
  for (int way = 0; way < WAYS; way++) sum += part[way];
  return sum;
}

void add_scaled(double *to, double factor, const double *from, size_t count) {
  for (size_t k = 0; k < count; k++) to[k] += factor * from[k];
}

void scale_by(double *x, double factor, size_t count) {
  for (size_t k = 0; k < count; k++) x[k] *= factor;
}

void copy_doubles(double *to, const double *from, size_t count) {
  if (count) memmove(to, from, count * sizeof *to);
}

void zero_doubles(double *x, size_t count) {
  if (count) memset(x, 0, count * sizeof *x);
}

void transpose(double *to, const double *from, size_t rows, size_t columns) {
  for (size_t row = 0; row < rows; row++)
    for (size_t column = 0; column < columns; column++)
      to[column * rows + row] = from[row * columns + column];
}

double squared_distance(const double *x, int nobj, int ndim, int i, int j) {
  double square = 0;
  for (int dim = 0; dim < ndim; dim++, x += nobj) square += (x[i] - x[j]) * (x[i] - x[j]);
  return square;
}

void centre(double *x, int nobj, int ndim) {
  for (int dim = 0; dim < ndim; dim++, x += nobj) {
    double sum = 0;
    for (int i = 0; i < nobj; i++) sum += x[i];
    for (int i = 0; i < nobj; i++) x[i] -= sum / nobj;
  }
}

void combine(double *out, int outputs, const double *mixing, const double *vectors, int count,
             size_t length) {
  zero_doubles(out, outputs * length);
  for (size_t a = 0; a < (size_t)outputs; a++)
    for (size_t b = 0; b < (size_t)count; b++)
      add_scaled(out + a * length, mixing[a * count + b], vectors + b * length, length);
}

void inner_products(double *out, const double *vectors, int count, size_t length) {
  for (size_t a = 0; a < (size_t)count; a++)
    for (size_t b = 0; b <= a; b++)
      out[a * count + b] = out[b * count + a] =
          dot(vectors + a * length, vectors + b * length, length);
}

// Householder reflections. Leaves the diagonal in `a`, the subdiagonal in `off` and the product
// of the reflections in the rows of `basis`.
static void tridiagonalise(double *a, size_t n, double *off, double *basis, double *image) {
  zero_doubles(basis, n * n);
  for (size_t k = 0; k < n; k++) basis[k * n + k] = 1;
  for (size_t k = 0; k + 1 < n; k++) {
    size_t rest = n - k - 1;
    double *v = a + k * n + k + 1, *corner = v + n, length = sqrt(dot(v, v, rest));
    off[k] = -copysign(length, v[0]);
    if (length < 1e-140) continue;
    v[0] -= off[k];
    scale_by(v, sqrt(2 / dot(v, v, rest)), rest); // the reflection is now I - v v'
    for (size_t r = 0; r < rest; r++) image[r] = dot(corner + r * n, v, rest);
    add_scaled(image, -dot(image, v, rest) / 2, v, rest);
    for (size_t r = 0; r < rest; r++)
      for (size_t c = 0; c < rest; c++) corner[r * n + c] -= v[r] * image[c] + image[r] * v[c];
    combine(image, 1, v, basis + (k + 1) * n, (int)rest, n);
    for (size_t r = 0; r < rest; r++) add_scaled(basis + (k + 1 + r) * n, -v[r], image, n);
  }
}

// One implicit QR step with Wilkinson's shift on rows first .. last of a tridiagonal matrix.
static void chase_bulge(double *diagonal, double *off, size_t first, size_t last, double *basis,
                        size_t width) {
  double half = (diagonal[last - 1] - diagonal[last]) / 2, square = off[last - 1] * off[last - 1];
  double shift = diagonal[last] - square / (half + copysign(sqrt(half * half + square), half));
  double lead = diagonal[first] - shift, bulge = off[first];
  for (size_t k = first; k < last; k++) {
    double radius = sqrt(lead * lead + bulge * bulge);
    double c = radius > 0 ? lead / radius : 1, s = radius > 0 ? bulge / radius : 0;
    if (k > first) off[k - 1] = radius;
    double gap = diagonal[k + 1] - diagonal[k], moved = s * (s * gap + 2 * c * off[k]);
    diagonal[k] += moved;
    diagonal[k + 1] -= moved;
    lead = off[k] = c * s * gap + (c * c - s * s) * off[k];
    if (k + 1 < last) {
      bulge = s * off[k + 1];
      off[k + 1] *= c;
    }
    if (!basis) continue;
    double *upper = basis + k * width, *lower = upper + width;
    for (size_t i = 0; i < width; i++) {
      double u = upper[i], l = lower[i];
      upper[i] = c * u + s * l;
      lower[i] = c * l - s * u;
    }
  }
}

void tridiagonal_eigen(double *diagonal, double *off, size_t n, double negligible, double *basis,
                       size_t width) {
  for (size_t last = n - 1, steps = 0; last > 0 && steps < 60 * n; steps++) {
    size_t first = last;
    while (first > 0 && fabs(off[first - 1]) > negligible) first--;
    if (first == last) last--;
    else chase_bulge(diagonal, off, first, last, basis, width);
  }
}

void symmetric_eigen(double *matrix, int order, double *values, double *work) {
  size_t n = (size_t)order;
  double *basis = work, *off = work + n * n, *diagonal = off + n;
  double negligible = DBL_EPSILON / 4 * sqrt(dot(matrix, matrix, n * n));
  tridiagonalise(matrix, n, off, basis, diagonal);
  for (size_t k = 0; k < n; k++) diagonal[k] = matrix[k * n + k];
  tridiagonal_eigen(diagonal, off, n, negligible, basis, n);
  for (size_t place = 0; place < n; place++) {
    size_t largest = 0;
    for (size_t k = 1; k < n; k++)
      if (diagonal[k] > diagonal[largest]) largest = k;
    values[place] = diagonal[largest];
    diagonal[largest] = -INFINITY;
    copy_doubles(matrix + place * n, basis + largest * n, n);
  }
}

void set_identity(double *matrix, int order) {
  for (int k = 0; k < order * order; k++) matrix[k] = k % (order + 1) == 0;
}

void add_own_product(double *sum, const double *matrix, int order) {
  size_t p = (size_t)order;
  for (const double *row = matrix; row < matrix + p * p; row += p)
    for (size_t a = 0; a < p; a++) add_scaled(sum + a * p, row[a], row, p);
}

void symmetric_power(double *matrix, int order, double power, double *work) {
  size_t p = (size_t)order;
  double *values = work, *vectors = work + p;
  symmetric_eigen(matrix, order, values, vectors);
  copy_doubles(vectors, matrix, p * p);
  zero_doubles(matrix, p * p);
  for (size_t k = 0; k < p && values[k] > 1e-14 * fabs(values[0]); k++) {
    double value = power == -1 ? 1 / values[k] : pow(values[k], power);
    for (size_t a = 0; a < p; a++)
      for (size_t b = 0; b < p; b++)
        matrix[a * p + b] += value * (vectors[k * p + a] * vectors[k * p + b]);
  }
}

double sign_of_largest(const double *x, size_t count) {
  double largest = 0;
  for (size_t k = 0; k < count; k++)
    if (fabs(x[k]) > fabs(largest)) largest = x[k];
  return copysign(1, largest);
}

bool principal_axes(Error *error, double *x, int nobj, int ndim, double *turn) {
  Arena arena = {.error = error};
  size_t n = (size_t)nobj, p = (size_t)ndim;
  double *axes = NEW(&arena, double, p *p), *values = NEW(&arena, double, p);
  double *work = NEW(&arena, double, p *MAX(n, p + 2));
  if (work) {
    centre(x, nobj, ndim);
    inner_products(axes, x, ndim, n);
    symmetric_eigen(axes, ndim, values, work);
    combine(work, ndim, axes, x, ndim, n);
    for (size_t a = 0; a < p; a++) {
      double sign = sign_of_largest(work + a * n, n);
      for (size_t i = 0; i < n; i++) x[a * n + i] = work[a * n + i] * sign;
      for (size_t b = 0; turn && b < p; b++) turn[a * p + b] = axes[a * p + b] * sign;
    }
  }
  arena_free(&arena);
  return !failed(error);
}
