// Both transformations have the form max(0, reach - depth), where a cell's depth says how far it is
// below the top. So one number is searched, and a trial needs only a few sums.
#include "models/penalty.h"

#include <math.h>

#include "core/memory.h"
#include "core/pairs.h"

enum { GRID = 8, MOST_REFINEMENTS = 40 };
#define EDGE 1e-6     // keeps a trial off the open end of its range
#define ACCURACY 1e-6 // of the place, whose error is squared in the criterion

// Weighted means over the cells above 0, of 1, depth, depth², distance and depth × distance.
typedef struct {
  double one, e, ee, d, ed;
} Moments;

typedef struct {
  double place; // from 0 to 1
  double reach, squares, cross, mean;
  double value, slope;
} Trial;

static Trial try_reach(const Penalised *part, double place, double reach, Moments m) {
  double mean = reach * m.one - m.e, squares = reach * (mean - m.e) + m.ee;
  double cross = reach * m.d - m.ed, variance = squares - mean * mean;
  Trial trial = {place, reach, squares, cross, mean, INFINITY, INFINITY};
  if (!(variance > 1e-14 * squares)) return trial;
  double both = 1 / (squares * part->mean_square * variance);
  double fit = cross * variance * both,
         cost = part->strength * mean * squares * part->mean_square * both;
  trial.value = cost * mean - fit * cross;
  trial.slope = (cost * (m.one * squares - mean * mean) * squares -
                 fit * (m.d * squares - cross * mean) * variance) *
                both * part->mean_square;
  return trial;
}

typedef Trial Trier(void *context, double place);

// Goes from the best of a grid to where the slope is 0, by false position with the Illinois rule.
static Trial refine(const Trial grid[GRID + 1], Trier *try_at, void *context) {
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
    Trial trial = try_at(context, last = place);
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

typedef struct {
  double depth, weight;
} Level;

// The depths of the levels run from 0 to 1, which is a fit of 0.
typedef struct {
  const Penalised *part;
  double top;
  Level *levels, *near; // all, and those between two places of the grid
  size_t count, near_count;
  int near_bin;
  Moments above[GRID + 1]; // each place of the grid
} Ladder;

static void add_level(Moments *to, Level level) {
  double moment = level.weight * level.depth;
  to->one += level.weight, to->e += moment, to->ee += moment * level.depth;
}

static int bin_of(double depth) { return MIN((int)(depth * GRID), GRID - 1); }

// A pool's distances have its fit as their mean.
static Trial try_moments(const Ladder *ladder, double place, Moments m) {
  m.d = ladder->top * (m.one - m.e), m.ed = ladder->top * (m.e - m.ee);
  return try_reach(ladder->part, place, place, m);
}

static Trial try_ordinal(void *context, double place) {
  Ladder *ladder = context;
  int bin = bin_of(place);
  if (bin != ladder->near_bin) {
    size_t found = 0;
    for (size_t k = 0; k < ladder->count; k++) {
      ladder->near[found] = ladder->levels[k];
      found += bin_of(ladder->levels[k].depth) == bin;
    }
    ladder->near_bin = bin, ladder->near_count = found;
  }
  Moments m = ladder->above[bin];
  for (const Level *level = ladder->near; level < ladder->near + ladder->near_count; level++)
    add_level(&m, (Level){level->depth, level->depth < place ? level->weight : 0});
  return try_moments(ladder, place, m);
}

static void find_levels(Ladder *ladder, const double *fit) {
  const Penalised *part = ladder->part;
  Level *level = ladder->levels;
  double weight = weight_at(part->weight, 0), top = 0;
  for (size_t k = 1; k < part->count; k++) { // without a branch, which could not be predicted
    bool same = fit[k] == fit[k - 1];
    *level = (Level){fit[k - 1], weight};
    level += !same, weight += weight_at(part->weight, k);
  }
  *level = (Level){fit[part->count - 1], weight};
  ladder->count = (size_t)(level + 1 - ladder->levels);
  for (size_t k = 0; k < ladder->count; k++) top = MAX(top, ladder->levels[k].depth);
  double per_top = 1 / top, per_mass = 1 / part->mass, before = 0;
  for (level = ladder->levels; level < ladder->levels + ladder->count; level++) {
    double so_far = level->weight;
    *level = (Level){(top - level->depth) * per_top, (so_far - before) * per_mass};
    before = so_far;
  }
  ladder->top = top;
}

bool penalised_ordinal(Penalised *part, const double *fit, double *work) {
  Ladder ladder = {part, .levels = (Level *)work, .near = (Level *)work + part->count,
                   .near_bin = -1};
  find_levels(&ladder, fit);
  Moments *above = ladder.above;
  for (size_t k = 0; k < ladder.count; k++)
    add_level(&above[bin_of(ladder.levels[k].depth) + 1], ladder.levels[k]);
  Trial grid[GRID + 1];
  for (int k = 1; k <= GRID; k++) {
    above[k].one += above[k - 1].one, above[k].e += above[k - 1].e, above[k].ee += above[k - 1].ee;
    grid[k] = try_moments(&ladder, (double)k / GRID, above[k]);
  }
  grid[0] = grid[1].slope > 0 ? try_ordinal(&ladder, EDGE) : (Trial){.value = INFINITY};
  return accept(part, refine(grid, try_ordinal, &ladder), fit, ladder.top, 1 / ladder.top);
}

typedef struct {
  const Penalised *part;
  Moments moments;
} Line;

static Trial try_interval(void *context, double place) {
  const Line *line = context;
  return try_reach(line->part, place, 1 / MAX(1 - place, EDGE), line->moments);
}

bool penalised_interval(Penalised *part, const double *delta) {
  double top = delta[part->count - 1], slope = 1 / (top - delta[0]), per_mass = 1 / part->mass;
  Moments m = {.one = 1};
  for (size_t k = 0; k < part->count; k++) {
    double w = weight_at(part->weight, k) * per_mass, e = slope * (top - delta[k]), we = w * e;
    m.e += we, m.ee += we * e, m.d += w * part->distance[k], m.ed += we * part->distance[k];
  }
  Line line = {part, m};
  Trial grid[GRID + 1];
  for (int k = 0; k <= GRID; k++) grid[k] = try_interval(&line, (double)k / GRID);
  return accept(part, refine(grid, try_interval, &line), delta, top, slope);
}
