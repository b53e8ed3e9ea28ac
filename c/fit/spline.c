// Monotone splines (Ramsay 1988): dhat = Σ_k b_k I_k(delta) with b >= 0, where the I-spline I_k is
// the sum of the B-splines from k on. An interval transformation has degree 1 and no inner knots.
//
// So b solves a small non-negative least-squares problem. Between two knots the spline is a
// polynomial and the sorted pairs are contiguous, so a step needs only a few moments of each
// segment of pairs.
#include "fit/spline.h"

#include <math.h>

#include "base/linalg.h"
#include "base/nonnegative.h"
#include "fit/disparity.h"
#include "pairs/ties.h"

enum { TERMS = MAX_DEGREE + 1, SEGMENT = 1 << 14, PART = 512, MOST_KNOTS = MAX_KNOTS + 2 * TERMS };
_Static_assert(MAX_KNOTS + TERMS <= MAX_UNKNOWNS, "each basis function is an unknown");

typedef struct {
  double of[TERMS]; // in t, which runs from 0 to 1 across a span
} Polynomial;

typedef struct {
  size_t first, end;
  int span;
  double moment[2 * TERMS];
} Segment;

struct Spline {
  SplinePairs pairs;
  int degree, spans, order;
  double knot[MOST_KNOTS]; // the ends are repeated; span s starts at knot[degree + s]
  Polynomial *basis;       // [spans][order]: the I-splines
  Polynomial fitted[MAX_KNOTS + 1];
  double *gram;
  Segment *segments;
  int count;
};

// The knot for quantile q lies at position q (count + 1) among the distinct delta, interpolated.
// Knots on an end or on each other would make the spline discontinuous, and are dropped.
static void place_knots(Spline *spline, int wanted) {
  const SplinePairs *sorted = &spline->pairs;
  const double *delta = sorted->delta;
  size_t count = sorted->count, distinct = 0;
  for (size_t k = 0; k < count; k++) distinct += !sorted->tied[k];
  int last = spline->degree;
  for (int k = 0; k <= last; k++) spline->knot[k] = sorted->least;
  size_t at = 0, nth = 1;
  for (int k = 1; k <= wanted; k++) {
    double position = fmax(1, (double)k * (double)(distinct + 1) / (wanted + 1));
    for (; nth < distinct && (double)(nth + 1) <= position; nth++)
      at = tie_end(sorted->tied, at, count);
    double next = delta[MIN(tie_end(sorted->tied, at, count), count - 1)];
    double knot = delta[at] + (position - (double)nth) * (next - delta[at]);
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
      double support = knot[k + degree] - knot[k];
      for (int j = 0; j <= degree; j++) {
        basis[k].of[j] =
            ((origin - knot[k]) * old.of[j] + (j ? width * old.of[j - 1] : 0)) / support;
        basis[k - 1].of[j] += old.of[j] - basis[k].of[j];
      }
    }
  for (int k = last; k > 0; k--) add_scaled(basis[k - 1].of, 1, basis[k].of, TERMS);
}

static void positions(const Spline *spline, const Segment *segment, size_t first, size_t count,
                      double *t) {
  const double *knot = spline->knot + spline->degree + segment->span,
               *delta = spline->pairs.delta + first;
  double origin = knot[0], factor = knot[1] > origin ? 1 / (knot[1] - origin) : 0;
  for (size_t k = 0; k < count; k++) t[k] = (delta[k] - origin) * factor;
}

// The sums of w × value × t^j for j < terms. `value` NULL is 1.
static void take_moments(const Spline *spline, Segment *segment, const double *value, int terms) {
  const double *weight = spline->pairs.weight;
  double t[PART], term[PART];
  zero_doubles(segment->moment, (size_t)terms);
  for (size_t first = segment->first; first < segment->end; first += PART) {
    size_t count = MIN(PART, segment->end - first);
    positions(spline, segment, first, count, t);
    for (size_t k = 0; k < count; k++) term[k] = weight_at(value, first + k);
    for (int j = 0; j < terms; j++) {
      for (size_t k = 0; j && k < count; k++) term[k] *= t[k];
      segment->moment[j] += kernel->total(term, weight ? weight + first : NULL, count).sum;
    }
  }
}

static void measure_segment(void *context, int index) {
  const Spline *spline = context;
  Segment *segment = &spline->segments[index];
  spline->pairs.produce(spline->pairs.context, segment->first, segment->end);
  take_moments(spline, segment, spline->pairs.value, spline->degree + 1);
}

static void fill_segment(void *context, int index) {
  const Spline *spline = context;
  const Segment *segment = &spline->segments[index];
  Polynomial fitted = spline->fitted[segment->span];
  double t[PART];
  for (size_t first = segment->first; first < segment->end; first += PART) {
    size_t count = MIN(PART, segment->end - first);
    double *fit = spline->pairs.fit + first;
    positions(spline, segment, first, count, t);
    for (size_t k = 0; k < count; k++) fit[k] = fitted.of[spline->degree];
    for (int j = spline->degree - 1; j >= 0; j--)
      for (size_t k = 0; k < count; k++) fit[k] = fit[k] * t[k] + fitted.of[j];
  }
}

static void each_segment(Spline *spline, Task *task) {
  parallel_if(chunk_count(spline->pairs.count) > 1, spline->count, task, spline);
}

double spline_fit(Spline *spline) {
  size_t terms = (size_t)spline->degree + 1, order = (size_t)spline->order;
  double moment[MAX_UNKNOWNS] = {0}, steps[MAX_UNKNOWNS], squares = 0;
  each_segment(spline, measure_segment);
  for (const Segment *segment = spline->segments; segment < spline->segments + spline->count;
       segment++)
    for (size_t k = 0; k < order; k++)
      moment[k] += dot(spline->basis[segment->span * order + k].of, segment->moment, terms);
  solve_nonnegative(spline->gram, moment, spline->order, steps);
  for (size_t k = 0; k < order; k++)
    squares += steps[k] * dot(spline->gram + k * order, steps, order);
  for (size_t span = 0; span < (size_t)spline->spans; span++) {
    spline->fitted[span] = (Polynomial){0};
    for (size_t k = 0; k < order; k++)
      add_scaled(spline->fitted[span].of, steps[k], spline->basis[span * order + k].of, terms);
  }
  each_segment(spline, fill_segment);
  return squares;
}

double spline_at(const Spline *spline, double delta) {
  const double *knot = spline->knot + spline->degree;
  int span = 0;
  while (span + 1 < spline->spans && delta > knot[span + 1]) span++;
  double width = knot[span + 1] - knot[span];
  double t = width > 0 ? MAX(0, delta - knot[span]) / width : 0, within = MIN(t, 1);
  double value = 0, slope = 0;
  for (int j = spline->degree; j >= 0; j--)
    slope = slope * within + value, value = value * within + spline->fitted[span].of[j];
  return value + slope * (t - within);
}

static void add_to_gram(Spline *spline, Segment *segment) {
  const Polynomial *basis = spline->basis + segment->span * spline->order;
  take_moments(spline, segment, NULL, 2 * spline->degree + 1);
  for (int a = 0; a < spline->order; a++)
    for (int b = 0; b < spline->order; b++)
      for (int j = 0; j <= spline->degree; j++)
        spline->gram[a * spline->order + b] +=
            basis[a].of[j] * dot(basis[b].of, segment->moment + j, (size_t)spline->degree + 1);
}

Spline *spline_new(Arena *arena, const Settings *settings, SplinePairs pairs) {
  Spline *spline = NEW(arena, Spline, 1);
  if (!spline) return NULL;
  bool interval = settings->transform == TRANSFORM_INTERVAL;
  *spline = (Spline){pairs, .degree = interval ? 1 : settings->spline_degree};
  place_knots(spline, interval ? 0 : settings->spline_knots);
  spline->basis = NEW(arena, Polynomial, spline->spans * spline->order);
  spline->gram = NEW(arena, double, spline->order * spline->order);
  spline->segments = NEW(arena, Segment, pairs.count / SEGMENT + (size_t)spline->spans);
  if (!spline->segments) return NULL;
  size_t first = 0, end = 0;
  for (int span = 0; span < spline->spans; span++) {
    expand_basis(spline, span);
    while (end < pairs.count && pairs.delta[end] <= spline->knot[spline->degree + span + 1]) end++;
    for (; first < end; first = MIN(first + SEGMENT, end)) {
      spline->segments[spline->count] =
          (Segment){.first = first, .end = MIN(first + SEGMENT, end), .span = span};
      add_to_gram(spline, &spline->segments[spline->count++]);
    }
  }
  return spline;
}

static void spline_step(Disparities *disparities) {
  disparities->scale = sqrt(disparities->problem->norm / spline_fit(disparities->model));
}

bool spline_init(Disparities *disparities, Arena *arena) {
  const SortedPairs *sorted = &disparities->problem->sorted;
  const double *delta = stored_delta(&sorted->pairs);
  disparities->step = spline_step;
  disparities->model = spline_new(
      arena, disparities->problem->settings,
      (SplinePairs){sorted->pairs.count, delta, disparities->weight, sorted->tied, delta[0],
                    disparities->distance, disparities->fit, disparities_measure, disparities});
  return disparities->model != NULL;
}
