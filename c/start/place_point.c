// One point's stress has local minima too. On a line all of them are compared. In more dimensions,
// candidates come from trilateration and from circles around the nearest anchors, and the best few
// are improved by majorization.
#include "start/place_point.h"

#include <math.h>
#include <stdlib.h>

#include "base/linalg.h"

typedef struct {
  int anchors, turn_step, finalists, rounds;
} Effort;

enum { TURNS = 16, MOST_FINALISTS = 8, FIRST_ROUNDS = 2, LAST_ROUNDS = 40 };
static const Effort QUICK = {1, 4, 3, 8}, THOROUGH = {6, 1, MOST_FINALISTS, LAST_ROUNDS};

bool point_fit_init(PointFit *point_fit, Arena *arena, int most_anchors, int ndim, bool thorough) {
  size_t p = (size_t)ndim;
  *point_fit = (PointFit){.ndim = p, .thorough = thorough};
  point_fit->anchors = NEW(arena, double, (size_t)most_anchors *(ANCHOR_POINT + p));
  double **arrays[] = {&point_fit->best, &point_fit->point,    &point_fit->next,
                       &point_fit->mean, &point_fit->values,   &point_fit->axes,
                       &point_fit->work, &point_fit->finalists};
  for (size_t k = 0; k < COUNT_OF(arrays); k++)
    *arrays[k] = NEW(arena, double, (p + 2) * MAX(p, MOST_FINALISTS));
  return point_fit->finalists != NULL;
}

// Also leaves in `next` where a majorization step would take the point.
double point_stress(const PointFit *point_fit, const double *point) {
  double stress = 0, weight = 0;
  zero_doubles(point_fit->next, point_fit->ndim);
  for (int a = 0; a < point_fit->count; a++) {
    const double *anchor = point_anchor(point_fit, a), *at = anchor + ANCHOR_POINT;
    double square = 0, w = anchor[ANCHOR_WEIGHT], delta = anchor[ANCHOR_DELTA];
    for (size_t k = 0; k < point_fit->ndim; k++) square += (point[k] - at[k]) * (point[k] - at[k]);
    double d = sqrt(square), ratio = d > 0 ? delta / d : 0;
    stress += w * (delta - d) * (delta - d);
    weight += w;
    for (size_t k = 0; k < point_fit->ndim; k++)
      point_fit->next[k] += w * (at[k] + ratio * (point[k] - at[k]));
  }
  scale_by(point_fit->next, 1 / weight, point_fit->ndim);
  return stress;
}

static double improve(const PointFit *point_fit, double *point, int rounds) {
  double stress = INFINITY;
  while (rounds--) {
    stress = point_stress(point_fit, point);
    copy_doubles(point, point_fit->next, point_fit->ndim);
  }
  return stress;
}

static double find_mean(const PointFit *point_fit) {
  double weight = 0;
  zero_doubles(point_fit->mean, point_fit->ndim);
  for (int a = 0; a < point_fit->count; a++) {
    const double *anchor = point_anchor(point_fit, a);
    add_scaled(point_fit->mean, anchor[ANCHOR_WEIGHT], anchor + ANCHOR_POINT, point_fit->ndim);
    weight += anchor[ANCHOR_WEIGHT];
  }
  scale_by(point_fit->mean, 1 / weight, point_fit->ndim);
  return weight;
}

static int by_position(const void *a, const void *b) {
  double first = ((const double *)a)[ANCHOR_POINT], second = ((const double *)b)[ANCHOR_POINT];
  return (first > second) - (first < second);
}

// Between two anchors stress is a parabola, least at the anchors' mean plus Σ ±w delta / Σ w. The
// sign is + for the anchors that lie before the point.
static void find_on_line(const PointFit *point_fit) {
  qsort(point_fit->anchors, (size_t)point_fit->count, (ANCHOR_POINT + 1) * sizeof(double),
        by_position);
  double weight = find_mean(point_fit), signed_sum = 0, change = 0, least = INFINITY;
  for (int a = 0; a < point_fit->count; a++)
    signed_sum -=
        point_anchor(point_fit, a)[ANCHOR_WEIGHT] * point_anchor(point_fit, a)[ANCHOR_DELTA];
  for (int a = 0;; a++) {
    if (change - signed_sum * signed_sum / weight < least)
      least = change - signed_sum * signed_sum / weight,
      *point_fit->best = *point_fit->mean + signed_sum / weight;
    if (a == point_fit->count) return;
    const double *anchor = point_anchor(point_fit, a);
    signed_sum += 2 * anchor[ANCHOR_WEIGHT] * anchor[ANCHOR_DELTA];
    change += 4 * anchor[ANCHOR_WEIGHT] * anchor[ANCHOR_DELTA] *
              (anchor[ANCHOR_POINT] - *point_fit->mean);
  }
}

// Also sets the anchors' axes, and returns how far the point should stand off their span.
double trilaterate(const PointFit *point_fit) {
  size_t p = point_fit->ndim;
  double *offset = point_fit->work, *right = point_fit->next, weight = find_mean(point_fit),
         height = 0;
  zero_doubles(right, p), zero_doubles(point_fit->axes, p * p);
  for (int a = 0; a < point_fit->count; a++) {
    const double *anchor = point_anchor(point_fit, a), w = anchor[ANCHOR_WEIGHT] / weight;
    for (size_t k = 0; k < p; k++) offset[k] = anchor[ANCHOR_POINT + k] - point_fit->mean[k];
    double excess = dot(offset, offset, p) - anchor[ANCHOR_DELTA] * anchor[ANCHOR_DELTA];
    add_scaled(right, w * excess / 2, offset, p);
    height -= w * excess;
    for (size_t k = 0; k < p; k++) add_scaled(point_fit->axes + k * p, w * offset[k], offset, p);
  }
  symmetric_eigen(point_fit->axes, (int)p, point_fit->values, point_fit->work);
  copy_doubles(point_fit->best, point_fit->mean, p);
  for (size_t k = 0; k < p && point_fit->values[k] > 1e-9 * point_fit->values[0]; k++) {
    double along = dot(point_fit->axes + k * p, right, p) / point_fit->values[k];
    add_scaled(point_fit->best, along, point_fit->axes + k * p, p);
    height -= along * along;
  }
  return sqrt(fabs(height));
}

// A finalist is a stress and then a point. The candidate replaces the worst, if it is better.
static void try_candidate(const PointFit *point_fit, int finalists, const double *from,
                          const double *axis, double along, const double *other, double across) {
  size_t p = point_fit->ndim;
  for (size_t k = 0; k < p; k++)
    point_fit->point[k] = from[k] + along * axis[k] + across * other[k];
  double stress = improve(point_fit, point_fit->point, FIRST_ROUNDS), *worst = point_fit->finalists;
  for (double *next = worst; finalists--; next += p + 1)
    if (*next > *worst) worst = next;
  if (!(stress < *worst)) return;
  *worst = stress;
  copy_doubles(worst + 1, point_fit->point, p);
}

static void bring_nearest_to(const PointFit *point_fit, int place) {
  double *first = point_anchor(point_fit, place), *nearest = first;
  for (int a = place + 1; a < point_fit->count; a++)
    if (point_anchor(point_fit, a)[ANCHOR_DELTA] < nearest[ANCHOR_DELTA])
      nearest = point_anchor(point_fit, a);
  for (size_t k = 0; k < ANCHOR_POINT + point_fit->ndim; k++) {
    double kept = first[k];
    first[k] = nearest[k], nearest[k] = kept;
  }
}

// Candidates lie on the anchors' principal axes, so the anchors' order and rotation do not matter.
static void find_in_space(const PointFit *point_fit, Effort effort) {
  static const double COSINE[TURNS] = {1,        0.92388,  0.70711, 0.38268,  0,        -0.38268,
                                       -0.70711, -0.92388, -1,      -0.92388, -0.70711, -0.38268,
                                       0,        0.38268,  0.70711, 0.92388};
  size_t p = point_fit->ndim;
  const double *axes = point_fit->axes, *thinnest = axes + (p - 1) * p;
  double height = trilaterate(point_fit), least = INFINITY;
  for (size_t k = 0; k < (size_t)effort.finalists; k++)
    point_fit->finalists[k * (p + 1)] = INFINITY;
  for (int side = -1; side <= 1; side++)
    try_candidate(point_fit, effort.finalists, point_fit->best, thinnest, side * height, axes, 0);
  for (int a = 0; a < MIN(effort.anchors, point_fit->count); a++) {
    bring_nearest_to(point_fit, a);
    const double *at = point_anchor(point_fit, a) + ANCHOR_POINT,
                 delta = point_anchor(point_fit, a)[ANCHOR_DELTA];
    for (size_t plane = 0; plane < (p > 2 ? 2 : 1); plane++)
      for (int turn = 0; turn < TURNS; turn += effort.turn_step)
        try_candidate(point_fit, effort.finalists, at, axes + plane * p, delta * COSINE[turn],
                      thinnest, delta * COSINE[(turn + TURNS / 4) % TURNS]);
  }
  for (double *next = point_fit->finalists; effort.finalists--; next += p + 1) {
    double stress = *next < INFINITY ? improve(point_fit, next + 1, effort.rounds) : INFINITY;
    if (stress < least) least = stress, copy_doubles(point_fit->best, next + 1, p);
  }
}

void place_point(const PointFit *point_fit) {
  if (point_fit->ndim == 1) find_on_line(point_fit);
  else find_in_space(point_fit, point_fit->thorough ? THOROUGH : QUICK);
}
