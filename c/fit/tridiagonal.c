#include "fit/tridiagonal.h"

#include <math.h>

#include "base/linalg.h"

// A correction squares the ratio of a value's error to its gap, which begins under 1e-3.
enum { BISECTIONS = 20, CORRECTIONS = 4 };
#define LEAST_GAP 1e-3    // of the bound on the eigenvalues
#define LEAST_PIVOT 1e-30 // the same

typedef struct {
  const double *diagonal, *off;
  int order;
  double bound; // no eigenvalue is larger in size
} Tridiagonal;

static double nonzero(const Tridiagonal *t, double pivot) {
  return fabs(pivot) < LEAST_PIVOT * t->bound ? -LEAST_PIVOT * t->bound : pivot;
}

// As many eigenvalues exceed λ as pivots are positive. A zero pivot makes the next infinite, which
// counts rightly. The values go side by side, since each division waits for the one before.
static void bisect(const Tridiagonal *t, int count, double *values) {
  double step = t->bound / 2, pivot[FEW_EIGENPAIRS + 1];
  for (int k = 0; k < count; k++) values[k] = step;
  for (int round = 0; round < BISECTIONS; round++) {
    int above[FEW_EIGENPAIRS + 1];
    for (int k = 0; k < count; k++) above[k] = (pivot[k] = t->diagonal[0] - values[k]) >= 0;
    for (int i = 1; i < t->order; i++) {
      double square = t->off[i - 1] * t->off[i - 1] + 1e-60 * t->bound * t->bound;
      for (int k = 0; k < count; k++)
        above[k] += (pivot[k] = t->diagonal[i] - values[k] - square / pivot[k]) >= 0;
    }
    step /= 2;
    for (int k = 0; k < count; k++) values[k] += above[k] > k ? step : -step;
  }
}

// Solves (T - λ I) z = γ e, for the row e with the least |γ|. Returns z's Rayleigh quotient.
static double twist(const Tridiagonal *t, double value, double *z) {
  double down[SMALL_ORDER], up[SMALL_ORDER], least = INFINITY;
  const double *off = t->off;
  int last = t->order - 1, row = 0;
  down[0] = nonzero(t, t->diagonal[0] - value), up[last] = nonzero(t, t->diagonal[last] - value);
  for (int i = 1, j = last - 1; i <= last; i++, j--) {
    down[i] = nonzero(t, t->diagonal[i] - value - off[i - 1] * off[i - 1] / down[i - 1]);
    up[j] = nonzero(t, t->diagonal[j] - value - off[j] * off[j] / up[j + 1]);
  }
  for (int i = 0; i <= last; i++) {
    double gamma = down[i] + up[i] - (t->diagonal[i] - value);
    if (fabs(gamma) < fabs(least)) least = gamma, row = i;
  }
  z[row] = 1;
  for (int i = row - 1; i >= 0; i--) z[i] = -off[i] / down[i] * z[i + 1];
  for (int i = row + 1; i <= last; i++) z[i] = -off[i - 1] / up[i] * z[i - 1];
  double square = dot(z, z, (size_t)t->order);
  scale_by(z, 1 / sqrt(square), (size_t)t->order);
  return value + least / square;
}

bool tridiagonal_leading(const double *diagonal, const double *off, int order, int wanted,
                         double *values, double *vectors) {
  size_t n = (size_t)order;
  Tridiagonal t = {diagonal, off, order,
                   sqrt(dot(diagonal, diagonal, n) + 2 * dot(off, off, n - 1))};
  double rough[FEW_EIGENPAIRS + 1] = {0}; // one that is negative comes out as 0
  bisect(&t, wanted + 1, rough);
  for (int k = 0; k < wanted; k++)
    if (!(rough[k] - rough[k + 1] > LEAST_GAP * t.bound)) return false;
  for (int k = 0; k < wanted; k++) {
    values[k] = rough[k];
    for (int round = 0; round < CORRECTIONS; round++)
      values[k] = twist(&t, values[k], vectors + (size_t)k * n);
  }
  return true;
}
