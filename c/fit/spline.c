// Monotone splines; the interval transformation is one of degree 1 without interior knots.
//
// B-spline coefficients that never fall are sums of steps that are not negative, so the fit is a
// small non-negative least-squares problem. Between two knots the spline is a polynomial, and the
// ranked pairs there are contiguous: a step needs only a few moments of each stretch of pairs.
#include <math.h>

#include "base/linalg.h"
#include "base/nonnegative.h"
#include "fit/disparity.h"

enum { TERMS = MAX_DEGREE + 1, STRETCH = 1 << 14, PART = 512, MOST_KNOTS = MAX_KNOTS + 2 * TERMS };
_Static_assert(MAX_KNOTS + TERMS <= MAX_UNKNOWNS, "each basis function is an unknown");

typedef struct {
  double of[TERMS]; // in t, which runs from 0 to 1 across a span
} Polynomial;

typedef struct {
  size_t first, end;
  int span;
  double moment[2 * TERMS];
} Stretch;

typedef struct {
  Disparities *disparities;
  int degree, spans, order;
  double knot[MOST_KNOTS]; // the ends are repeated; span s starts at knot[degree + s]
  Polynomial *basis;       // [spans][order]: the sum of the B-splines from each on
  Polynomial fitted[MAX_KNOTS + 1];
  double *gram;
  Stretch *stretches;
  int count;
} Spline;

// At position q (count + 1) of the distinct values, interpolated. Few values put knots on an end
// or on each other; those would tear the spline, and are dropped.
static void place_knots(Spline *spline, const SortedPairs *sorted, int wanted) {
  const double *delta = sorted->pairs.delta;
  size_t count = sorted->pairs.count, distinct = 0;
  for (size_t k = 0; k < count; k++) distinct += !sorted->tied[k];
  int last = spline->degree;
  for (int k = 0; k <= last; k++) spline->knot[k] = delta[0];
  size_t at = 0, rank = 1;
  for (int k = 1; k <= wanted; k++) {
    double position = fmax(1, (double)k * (double)(distinct + 1) / (wanted + 1));
    for (; rank < distinct && (double)(rank + 1) <= position; rank++)
      at = tie_end(sorted->tied, at, count);
    double next = delta[MIN(tie_end(sorted->tied, at, count), count - 1)];
    double knot = delta[at] + (position - (double)rank) * (next - delta[at]);
    if (knot > spline->knot[last] && knot < delta[count - 1]) spline->knot[++last] = knot;
  }
  spline->order = last + 1;
  spline->spans = spline->order - spline->degree;
  for (int k = 0; k <= spline->degree; k++) spline->knot[spline->order + k] = delta[count - 1];
}

// The recurrence of Cox and de Boor, on polynomials.
static void expand_basis(Spline *spline, int span) {
  const double *knot = spline->knot;
  int last = span + spline->degree;
  double origin = knot[last], width = knot[last + 1] - origin;
  Polynomial *basis = spline->basis + span * spline->order;
  basis[last].of[0] = 1;
  for (int degree = 1; degree <= spline->degree && width > 0; degree++)
    for (int k = last - degree + 1; k <= last; k++) {
      Polynomial old = basis[k];
      double reach = knot[k + degree] - knot[k];
      for (int j = 0; j <= degree; j++) {
        basis[k].of[j] = ((origin - knot[k]) * old.of[j] + (j ? width * old.of[j - 1] : 0)) / reach;
        basis[k - 1].of[j] += old.of[j] - basis[k].of[j];
      }
    }
  for (int k = last; k > 0; k--) add_scaled(basis[k - 1].of, 1, basis[k].of, TERMS);
}

static void positions(const Spline *spline, const Stretch *stretch, size_t first, size_t count,
                      double *t) {
  const double *knot = spline->knot + spline->degree + stretch->span,
               *delta = spline->disparities->sweep.pairs->delta + first;
  double origin = knot[0], factor = knot[1] > origin ? 1 / (knot[1] - origin) : 0;
  for (size_t k = 0; k < count; k++) t[k] = (delta[k] - origin) * factor;
}

// The sums of w × value × t^j for j < terms. `value` NULL is 1.
static void take_moments(const Spline *spline, Stretch *stretch, const double *value, int terms) {
  const double *weight = spline->disparities->weight;
  double t[PART], term[PART];
  zero_doubles(stretch->moment, (size_t)terms);
  for (size_t first = stretch->first; first < stretch->end; first += PART) {
    size_t count = MIN(PART, stretch->end - first);
    positions(spline, stretch, first, count, t);
    for (size_t k = 0; k < count; k++) term[k] = weight_at(value, first + k);
    for (int j = 0; j < terms; j++) {
      for (size_t k = 0; j && k < count; k++) term[k] *= t[k];
      stretch->moment[j] += kernel->total(term, weight ? weight + first : NULL, count).sum;
    }
  }
}

static void measure_stretch(void *context, int index) {
  const Spline *spline = context;
  Stretch *stretch = &spline->stretches[index];
  disparities_measure(spline->disparities, stretch->first, stretch->end);
  take_moments(spline, stretch, spline->disparities->distance, spline->degree + 1);
}

static void fill_stretch(void *context, int index) {
  const Spline *spline = context;
  const Stretch *stretch = &spline->stretches[index];
  Polynomial fitted = spline->fitted[stretch->span];
  double t[PART];
  for (size_t first = stretch->first; first < stretch->end; first += PART) {
    size_t count = MIN(PART, stretch->end - first);
    double *fit = spline->disparities->fit + first;
    positions(spline, stretch, first, count, t);
    for (size_t k = 0; k < count; k++) fit[k] = fitted.of[spline->degree];
    for (int j = spline->degree - 1; j >= 0; j--)
      for (size_t k = 0; k < count; k++) fit[k] = fit[k] * t[k] + fitted.of[j];
  }
}

static void each_stretch(Spline *spline, Task *task) {
  parallel_if(chunk_count(spline->disparities->problem->ndat) > 1, spline->count, task, spline);
}

static void spline_step(Disparities *disparities) {
  Spline *spline = disparities->model;
  size_t terms = (size_t)spline->degree + 1, order = (size_t)spline->order;
  double moment[MAX_UNKNOWNS] = {0}, steps[MAX_UNKNOWNS], squares = 0;
  each_stretch(spline, measure_stretch);
  for (const Stretch *stretch = spline->stretches; stretch < spline->stretches + spline->count;
       stretch++)
    for (size_t k = 0; k < order; k++)
      moment[k] += dot(spline->basis[stretch->span * order + k].of, stretch->moment, terms);
  solve_nonnegative(spline->gram, moment, spline->order, steps);
  for (size_t k = 0; k < order; k++)
    squares += steps[k] * dot(spline->gram + k * order, steps, order);
  for (size_t span = 0; span < (size_t)spline->spans; span++) {
    spline->fitted[span] = (Polynomial){0};
    for (size_t k = 0; k < order; k++)
      add_scaled(spline->fitted[span].of, steps[k], spline->basis[span * order + k].of, terms);
  }
  each_stretch(spline, fill_stretch);
  disparities->scale = sqrt(disparities->problem->norm / squares);
}

static void add_to_gram(Spline *spline, Stretch *stretch) {
  const Polynomial *basis = spline->basis + stretch->span * spline->order;
  take_moments(spline, stretch, NULL, 2 * spline->degree + 1);
  for (int a = 0; a < spline->order; a++)
    for (int b = 0; b < spline->order; b++)
      for (int j = 0; j <= spline->degree; j++)
        spline->gram[a * spline->order + b] +=
            basis[a].of[j] * dot(basis[b].of, stretch->moment + j, (size_t)spline->degree + 1);
}

bool spline_init(Disparities *disparities, Arena *arena) {
  const Settings *settings = disparities->problem->settings;
  const SortedPairs *sorted = &disparities->problem->sorted;
  Spline *spline = disparities->model = NEW(arena, Spline, 1);
  if (!spline) return false;
  bool interval = settings->transform == TRANSFORM_INTERVAL;
  *spline = (Spline){.disparities = disparities, .degree = interval ? 1 : settings->spline_degree};
  place_knots(spline, sorted, interval ? 0 : settings->spline_knots);
  spline->basis = NEW(arena, Polynomial, spline->spans * spline->order);
  spline->gram = NEW(arena, double, spline->order * spline->order);
  spline->stretches = NEW(arena, Stretch, sorted->pairs.count / STRETCH + (size_t)spline->spans);
  if (!spline->stretches) return false;
  size_t first = 0, end = 0;
  for (int span = 0; span < spline->spans; span++) {
    expand_basis(spline, span);
    while (end < sorted->pairs.count &&
           sorted->pairs.delta[end] <= spline->knot[spline->degree + span + 1])
      end++;
    for (; first < end; first = MIN(first + STRETCH, end)) {
      spline->stretches[spline->count] =
          (Stretch){.first = first, .end = MIN(first + STRETCH, end), .span = span};
      add_to_gram(spline, &spline->stretches[spline->count++]);
    }
  }
  disparities->step = spline_step;
  return true;
}
