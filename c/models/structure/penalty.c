// The disparities are reach - depth, scaled to a mean square of 1, where a cell's depth runs from 0
// at the largest value to 1 at the smallest, and reach >= 1. So one number is searched, and a trial
// needs only a few sums.
#include "models/structure/penalty.h"

#include <math.h>

#include "base/memory.h"
#include "pairs/pairs.h"

enum { GRID = 8, MOST_REFINEMENTS = 40 };
#define EDGE 1e-6     // keeps a trial off the open end of its range
#define ACCURACY 1e-6 // of the place, whose error is squared in the criterion

// Weighted means of depth, depth², distance and depth × distance.
typedef struct {
  double e, ee, d, ed;
} Moments;

typedef struct {
  double place; // from 0 to 1
  double reach, squares, cross, mean;
  double value, slope;
} Trial;

static Trial try_at(const Penalised *part, Moments m, double place) {
  double reach = 1 / MAX(1 - place, EDGE), mean = reach - m.e,
         squares = reach * (mean - m.e) + m.ee;
  double cross = reach * m.d - m.ed, variance = squares - mean * mean;
  Trial trial = {place, reach, squares, cross, mean, INFINITY, INFINITY};
  if (!(variance > 1e-14 * squares)) return trial;
  double both = 1 / (squares * part->mean_square * variance);
  double fit = cross * variance * both,
         cost = part->strength * mean * squares * part->mean_square * both;
  trial.value = cost * mean - fit * cross;
  trial.slope =
      (cost * (squares - mean * mean) * squares - fit * (m.d * squares - cross * mean) * variance) *
      both * part->mean_square;
  return trial;
}

// Goes from the best of a grid to where the slope is 0, by false position with the Illinois rule.
static Trial best_trial(const Penalised *part, Moments m) {
  Trial grid[GRID + 1];
  for (int k = 0; k <= GRID; k++) grid[k] = try_at(part, m, (double)k / GRID);
  int at = 0;
  for (int k = 1; k <= GRID; k++)
    if (grid[k].value <= grid[at].value) at = k;
  Trial best = grid[at];
  at -= best.slope > 0;
  if (at < 0 || at == GRID || best.value == INFINITY) return best;
  double end[] = {grid[at].place, grid[at + 1].place},
         slope[] = {grid[at].slope, grid[at + 1].slope};
  double last = -1;
  for (int round = 0, moved = -1; round < MOST_REFINEMENTS; round++) {
    bool bracketed = slope[0] < -1e-12 && slope[1] > 0 && slope[1] < -1e4 * slope[0];
    double place =
        end[0] + (end[1] - end[0]) * (bracketed ? slope[0] / (slope[0] - slope[1]) : 0.5);
    if (fabs(place - last) < ACCURACY) break;
    Trial trial = try_at(part, m, last = place);
    if (trial.value < best.value) best = trial;
    int side = trial.slope > 1e-13;
    if (side == moved) slope[!side] /= 2;
    end[side] = place, slope[side] = trial.slope, moved = side;
  }
  return best;
}

// The depth of a cell is slope × (top - value).
static bool accept(Penalised *part, Trial best, const double *value, double top, double slope) {
  double old = (part->strength > 0 ? part->strength * spread_penalty(part->mean) : 0) -
               part->cross * part->cross / part->mean_square;
  if (!(best.value < old)) return false;
  double factor = 1 / sqrt(best.squares), *dhat = part->dhat;
  for (size_t k = 0, count = part->count; k < count; k++) {
    double raw = best.reach - slope * (top - value[k]);
    dhat[k] = factor * (raw + fabs(raw)) / 2;
  }
  part->cross = factor * best.cross, part->mean = factor * best.mean;
  return true;
}

bool penalised_interval(Penalised *part, const double *delta) {
  double top = delta[part->count - 1], slope = 1 / (top - delta[0]), per_mass = 1 / part->mass;
  Moments m = {0};
  for (size_t k = 0; k < part->count; k++) {
    double w = weight_at(part->weight, k) * per_mass, e = slope * (top - delta[k]), we = w * e;
    m.e += we, m.ee += we * e, m.d += w * part->distance[k], m.ed += we * part->distance[k];
  }
  return accept(part, best_trial(part, m), delta, top, slope);
}
