// Minimises x' G x - 2 m' x over x >= 0 by the active-set method (Lawson and Hanson 1974): free the
// unknown of steepest descent, solve for the free ones by Cholesky, and move towards that solution
// until one of them reaches 0.
#include "base/nonnegative.h"

#include <math.h>
#include <string.h>

#include "base/linalg.h"

typedef struct {
  const double *gram, *moment;
  int order, count;
  int free[MAX_UNKNOWNS];
} Active;

// False when the free columns depend on each other.
static bool solve_free(const Active *active, double *solution) {
  double lower[MAX_UNKNOWNS][MAX_UNKNOWNS];
  for (int a = 0; a < active->count; a++) {
    const double *row = active->gram + active->free[a] * active->order;
    for (int b = 0; b < a; b++)
      lower[a][b] = (row[active->free[b]] - dot(lower[a], lower[b], (size_t)b)) / lower[b][b];
    double pivot = row[active->free[a]] - dot(lower[a], lower[a], (size_t)a);
    if (!(pivot > 1e-14 * row[active->free[a]])) return false;
    lower[a][a] = sqrt(pivot);
    solution[a] =
        (active->moment[active->free[a]] - dot(lower[a], solution, (size_t)a)) / lower[a][a];
  }
  for (int a = active->count - 1; a >= 0; a--) {
    solution[a] /= lower[a][a];
    add_scaled(solution, -solution[a], lower[a], (size_t)a);
  }
  return true;
}

// Moves x towards the solution. False if an unknown reached 0 on the way; it is then bound.
static bool move_towards(Active *active, const double *solution, double *x) {
  double step = 1;
  int blocking = -1;
  for (int a = 0; a < active->count; a++) {
    double now = x[active->free[a]];
    if (solution[a] < 0 && now / (now - solution[a]) < step)
      step = now / (now - solution[a]), blocking = a;
  }
  for (int a = 0; a < active->count; a++)
    x[active->free[a]] = fmax(0, x[active->free[a]] + step * (solution[a] - x[active->free[a]]));
  if (blocking < 0) return true;
  x[active->free[blocking]] = 0;
  active->free[blocking] = active->free[--active->count];
  return false;
}

void solve_nonnegative(const double *gram, const double *moment, int order, double *x) {
  Active active = {gram, moment, order, 0, {0}};
  double solution[MAX_UNKNOWNS] = {0};
  bool useless[MAX_UNKNOWNS] = {0};
  zero_doubles(x, (size_t)order);
  for (int round = 0; round < 20 * order; round++) {
    int best = -1;
    double most = 0;
    bool is_free[MAX_UNKNOWNS] = {0};
    for (int a = 0; a < active.count; a++) is_free[active.free[a]] = true;
    for (int k = 0; k < order; k++) {
      double slope = moment[k] - dot(gram + k * order, x, (size_t)order);
      if (!is_free[k] && !useless[k] && slope > most && slope > 1e-14 * fabs(moment[k]))
        most = slope, best = k;
    }
    if (best < 0) return;
    active.free[active.count++] = best;
    useless[best] = !solve_free(&active, solution) || solution[active.count - 1] <= 0;
    if (useless[best]) {
      active.count--;
      continue;
    }
    // Once an unknown is bound again, those that depended on it may be of use.
    while (!move_towards(&active, solution, x) && solve_free(&active, solution))
      memset(useless, 0, sizeof useless);
  }
}
