// One object alone has local minima too. On a line all of them are compared. Elsewhere candidates
// are tried around the nearest anchors, and the most promising are improved further.
#include "start/place_point.h"

#include <math.h>
#include <stdlib.h>

#include "base/linalg.h"

typedef struct {
  int anchors, turn_step, finalists, rounds;
} Effort;

enum { TURNS = 16, MOST_FINALISTS = 8, FIRST_ROUNDS = 2, LAST_ROUNDS = 40 };
static const Effort QUICK = {1, 4, 3, 8}, THOROUGH = {6, 1, MOST_FINALISTS, LAST_ROUNDS};

bool spot_init(Spot *spot, Arena *arena, int most_anchors, int ndim, bool thorough) {
  size_t p = (size_t)ndim;
  *spot = (Spot){.ndim = p, .thorough = thorough};
  spot->anchors = NEW(arena, double, (size_t)most_anchors *(ANCHOR_POINT + p));
  double **arrays[] = {&spot->best,   &spot->point, &spot->next, &spot->mean,
                       &spot->values, &spot->axes,  &spot->work, &spot->finalists};
  for (size_t k = 0; k < COUNT_OF(arrays); k++)
    *arrays[k] = NEW(arena, double, (p + 2) * MAX(p, MOST_FINALISTS));
  return spot->finalists != NULL;
}

// Also leaves in `next` where a majorization step would take the point.
double spot_stress(const Spot *spot, const double *point) {
  double stress = 0, weight = 0;
  zero_doubles(spot->next, spot->ndim);
  for (int a = 0; a < spot->count; a++) {
    const double *anchor = spot_anchor(spot, a), *at = anchor + ANCHOR_POINT;
    double square = 0, w = anchor[ANCHOR_WEIGHT], delta = anchor[ANCHOR_DELTA];
    for (size_t k = 0; k < spot->ndim; k++) square += (point[k] - at[k]) * (point[k] - at[k]);
    double d = sqrt(square), ratio = d > 0 ? delta / d : 0;
    stress += w * (delta - d) * (delta - d);
    weight += w;
    for (size_t k = 0; k < spot->ndim; k++)
      spot->next[k] += w * (at[k] + ratio * (point[k] - at[k]));
  }
  scale_by(spot->next, 1 / weight, spot->ndim);
  return stress;
}

static double improve(const Spot *spot, double *point, int rounds) {
  double stress = INFINITY;
  while (rounds--) {
    stress = spot_stress(spot, point);
    copy_doubles(point, spot->next, spot->ndim);
  }
  return stress;
}

static double find_mean(const Spot *spot) {
  double weight = 0;
  zero_doubles(spot->mean, spot->ndim);
  for (int a = 0; a < spot->count; a++) {
    const double *anchor = spot_anchor(spot, a);
    add_scaled(spot->mean, anchor[ANCHOR_WEIGHT], anchor + ANCHOR_POINT, spot->ndim);
    weight += anchor[ANCHOR_WEIGHT];
  }
  scale_by(spot->mean, 1 / weight, spot->ndim);
  return weight;
}

static int by_position(const void *a, const void *b) {
  double first = ((const double *)a)[ANCHOR_POINT], second = ((const double *)b)[ANCHOR_POINT];
  return (first > second) - (first < second);
}

// Between two anchors stress is a parabola. Each anchor that the point passes turns its aim round.
static void find_on_line(const Spot *spot) {
  qsort(spot->anchors, (size_t)spot->count, (ANCHOR_POINT + 1) * sizeof(double), by_position);
  double weight = find_mean(spot), pull = 0, change = 0, least = INFINITY;
  for (int a = 0; a < spot->count; a++)
    pull -= spot_anchor(spot, a)[ANCHOR_WEIGHT] * spot_anchor(spot, a)[ANCHOR_DELTA];
  for (int a = 0;; a++) {
    if (change - pull * pull / weight < least)
      least = change - pull * pull / weight, *spot->best = *spot->mean + pull / weight;
    if (a == spot->count) return;
    const double *anchor = spot_anchor(spot, a);
    pull += 2 * anchor[ANCHOR_WEIGHT] * anchor[ANCHOR_DELTA];
    change +=
        4 * anchor[ANCHOR_WEIGHT] * anchor[ANCHOR_DELTA] * (anchor[ANCHOR_POINT] - *spot->mean);
  }
}

// Differences of squared distances are linear in the point, which makes this exact for exact data.
// Sets `best` and the anchors' axes, and returns how far the point should stand off their span.
static double trilaterate(const Spot *spot) {
  size_t p = spot->ndim;
  double *offset = spot->work, *right = spot->next, weight = find_mean(spot), height = 0;
  zero_doubles(right, p), zero_doubles(spot->axes, p * p);
  for (int a = 0; a < spot->count; a++) {
    const double *anchor = spot_anchor(spot, a), w = anchor[ANCHOR_WEIGHT] / weight;
    for (size_t k = 0; k < p; k++) offset[k] = anchor[ANCHOR_POINT + k] - spot->mean[k];
    double excess = dot(offset, offset, p) - anchor[ANCHOR_DELTA] * anchor[ANCHOR_DELTA];
    add_scaled(right, w * excess / 2, offset, p);
    height -= w * excess;
    for (size_t k = 0; k < p; k++) add_scaled(spot->axes + k * p, w * offset[k], offset, p);
  }
  symmetric_eigen(spot->axes, (int)p, spot->values, spot->work);
  copy_doubles(spot->best, spot->mean, p);
  for (size_t k = 0; k < p && spot->values[k] > 1e-9 * spot->values[0]; k++) {
    double along = dot(spot->axes + k * p, right, p) / spot->values[k];
    add_scaled(spot->best, along, spot->axes + k * p, p);
    height -= along * along;
  }
  return sqrt(fabs(height));
}

// A finalist is a stress and then a point. The candidate replaces the worst, if it is better.
static void audition(const Spot *spot, int finalists, const double *from, const double *axis,
                     double along, const double *other, double across) {
  size_t p = spot->ndim;
  for (size_t k = 0; k < p; k++) spot->point[k] = from[k] + along * axis[k] + across * other[k];
  double stress = improve(spot, spot->point, FIRST_ROUNDS), *worst = spot->finalists;
  for (double *next = worst; finalists--; next += p + 1)
    if (*next > *worst) worst = next;
  if (!(stress < *worst)) return;
  *worst = stress;
  copy_doubles(worst + 1, spot->point, p);
}

static void bring_nearest_to(const Spot *spot, int place) {
  double *first = spot_anchor(spot, place), *nearest = first;
  for (int a = place + 1; a < spot->count; a++)
    if (spot_anchor(spot, a)[ANCHOR_DELTA] < nearest[ANCHOR_DELTA]) nearest = spot_anchor(spot, a);
  for (size_t k = 0; k < ANCHOR_POINT + spot->ndim; k++) {
    double kept = first[k];
    first[k] = nearest[k], nearest[k] = kept;
  }
}

// The candidates follow the anchors' own axes, so neither their order nor the map's turn matters.
static void find_in_space(const Spot *spot, Effort effort) {
  static const double COSINE[TURNS] = {1,        0.92388,  0.70711, 0.38268,  0,        -0.38268,
                                       -0.70711, -0.92388, -1,      -0.92388, -0.70711, -0.38268,
                                       0,        0.38268,  0.70711, 0.92388};
  size_t p = spot->ndim;
  const double *axes = spot->axes, *thinnest = axes + (p - 1) * p;
  double height = trilaterate(spot), least = INFINITY;
  for (size_t k = 0; k < (size_t)effort.finalists; k++) spot->finalists[k * (p + 1)] = INFINITY;
  for (int side = -1; side <= 1; side++)
    audition(spot, effort.finalists, spot->best, thinnest, side * height, axes, 0);
  for (int a = 0; a < MIN(effort.anchors, spot->count); a++) {
    bring_nearest_to(spot, a);
    const double *at = spot_anchor(spot, a) + ANCHOR_POINT,
                 delta = spot_anchor(spot, a)[ANCHOR_DELTA];
    for (size_t plane = 0; plane < (p > 2 ? 2 : 1); plane++)
      for (int turn = 0; turn < TURNS; turn += effort.turn_step)
        audition(spot, effort.finalists, at, axes + plane * p, delta * COSINE[turn], thinnest,
                 delta * COSINE[(turn + TURNS / 4) % TURNS]);
  }
  for (double *next = spot->finalists; effort.finalists--; next += p + 1) {
    double stress = *next < INFINITY ? improve(spot, next + 1, effort.rounds) : INFINITY;
    if (stress < least) least = stress, copy_doubles(spot->best, next + 1, p);
  }
}

void spot_find(const Spot *spot) {
  if (spot->ndim == 1) find_on_line(spot);
  else find_in_space(spot, spot->thorough ? THOROUGH : QUICK);
}
