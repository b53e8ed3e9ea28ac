#include "fast/classical.h"

#include <math.h>

#include "base/linalg.h"
#include "start/eigen.h"

enum { BLOCKS_AT_ONCE = 1024, MISFIT_LANDMARKS = 512, MOST_PRODUCTS = 30 };
#define TOLERANCE 1e-4   // of the eigenpairs; the sampling error is larger
#define LEAST_VALUE 1e-6 // of the largest eigenvalue: below it, single precision has only rounding

typedef struct {
  int pilot_blocks, placed;
} Progress;

typedef struct {
  FastMap *map;
  Start *start;
  Landmarks landmarks;
  int axes;
  Measuring measuring;
  // A pass sets out[k][position] = Σ_j factors[k][j] δ_j², for `count` values of k.
  float *factors;
  double *out;
  int count;
  size_t length;
  double *root_mass, *mirror; // per landmark
} Classical;

// Sums are short in single precision.
static void add_squares(void *context, const Measured *block) {
  const Classical *scaling = context;
  int anchors = scaling->landmarks.count;
  for (int at = 0; at < anchors * BLOCK_SIZE; at++) block->delta[at] *= block->delta[at];
  for (int k = 0; k < scaling->count; k++) {
    const float *factors = scaling->factors + k * anchors;
    double sums[BLOCK_SIZE] = {0};
    for (int first = 0; first < anchors; first += BLOCK_SIZE) {
      float part[BLOCK_SIZE] = {0};
      for (int j = first; j < MIN(first + BLOCK_SIZE, anchors); j++)
        for (int lane = 0; lane < BLOCK_SIZE; lane++)
          part[lane] += factors[j] * block->delta[j * BLOCK_SIZE + lane];
      for (int lane = 0; lane < BLOCK_SIZE; lane++) sums[lane] += part[lane];
    }
    copy_doubles(scaling->out + (size_t)k * scaling->length + (size_t)block->index * BLOCK_SIZE,
                 sums, (size_t)block->count);
  }
}

// The solver's vectors are orthogonal to 1, and these must be so to √m. A reflection swaps the two.
static void reflect(const Classical *scaling, double *x) {
  size_t m = (size_t)scaling->landmarks.count;
  add_scaled(x, -dot(x, scaling->mirror, m), scaling->mirror, m);
}

// Factors that give -Σ √m u δ² × scale / 2, for a vector of the solver.
static void set_factors(Classical *scaling, int k, const double *x, double scale) {
  size_t m = (size_t)scaling->landmarks.count;
  double along = dot(x, scaling->mirror, m);
  for (size_t j = 0; j < m; j++)
    scaling->factors[(size_t)k * m + j] =
        (float)(-scale / 2 * scaling->root_mass[j] * (x[j] - along * scaling->mirror[j]));
}

static void multiply(void *context, const double *x, int count, double *out) {
  Classical *scaling = context;
  const Landmarks *landmarks = &scaling->landmarks;
  size_t m = (size_t)landmarks->count;
  for (int k = 0; k < count; k++) set_factors(scaling, k, x + (size_t)k * m, 1);
  scaling->out = out, scaling->count = count, scaling->length = m;
  measure_blocks(&scaling->measuring, landmarks->objects, landmarks->count, 0, landmarks->blocks,
                 scaling->start->scratch->error);
  for (int k = 0; k < count; k++, out += m) {
    for (size_t j = 0; j < m; j++) out[j] *= scaling->root_mass[j];
    reflect(scaling, out);
  }
}

// Leaves the factors of each axis, and last those of the mean δ². It is short, so it does not
// pause.
static bool scale_landmarks(Classical *scaling) {
  const Landmarks *landmarks = &scaling->landmarks;
  size_t m = (size_t)landmarks->count;
  Arena *arena = scaling->start->scratch;
  scaling->factors = NEW(arena, float, m *((size_t)scaling->axes + 1));
  scaling->root_mass = NEW(arena, double, m), scaling->mirror = NEW(arena, double, m);
  if (!scaling->mirror) return false;
  double total = 0;
  for (size_t j = 0; j < m; j++) total += landmarks->mass[j];
  for (size_t j = 0; j < m; j++) {
    scaling->root_mass[j] = sqrt(landmarks->mass[j] / total);
    scaling->mirror[j] = scaling->root_mass[j] + 1 / sqrt((double)m);
    scaling->factors[(size_t)scaling->axes * m + j] = (float)(landmarks->mass[j] / total);
  }
  scale_by(scaling->mirror, sqrt(2 / dot(scaling->mirror, scaling->mirror, m)), m);
  Observer observer = *scaling->start->observer;
  observer.should_pause_start = observer.should_abandon;
  ResumeState resume = {.arena.error = arena->error};
  Start start = {.nobj = landmarks->count,
                 .ndim = scaling->axes,
                 .observer = &observer,
                 .scratch = arena,
                 .resume = &resume};
  Eigen eigen;
  bool done = eigen_init(&eigen, &start);
  eigen.tolerance = TOLERANCE, eigen.most_products = MOST_PRODUCTS;
  scaling->measuring.known = landmarks;
  done = done && eigen_solve(&eigen, multiply, scaling) && !should_abandon(&observer);
  scaling->measuring.known = NULL;
  for (int k = 0; done && k < scaling->axes; k++)
    set_factors(scaling, k, eigen.vectors + (size_t)k * m,
                eigen.values[k] > LEAST_VALUE * eigen.values[0] ? 1 / sqrt(eigen.values[k]) : 0);
  arena_free(&resume.arena);
  return done;
}

static bool place_all(Classical *scaling, double *placed, int *done) {
  int nobj = scaling->map->fast.nobj, blocks = (nobj + BLOCK_SIZE - 1) / BLOCK_SIZE;
  scaling->out = placed, scaling->count = scaling->axes + 1, scaling->length = (size_t)nobj;
  while (*done < blocks) {
    int end = MIN(blocks, *done + BLOCKS_AT_ONCE);
    if (!measure_blocks(&scaling->measuring, NULL, nobj, *done, end,
                        scaling->start->scratch->error))
      return false;
    *done = end;
    if (end < blocks && start_pauses(scaling->start, "placing the objects")) return false;
  }
  return true;
}

static double mean_of_landmarks(const Classical *scaling, const double *values) {
  double mean = 0;
  for (int j = 0; j < scaling->landmarks.count; j++)
    mean += scaling->root_mass[j] * scaling->root_mass[j] * values[scaling->landmarks.objects[j]];
  return mean;
}

static double mean_of_all(const double *values, size_t n) {
  return kernel->total(values, NULL, n).sum / (double)n;
}

// A mean δ² to the landmarks is about their centroid and has their spread. This moves it to the
// centroid and the spread of all objects.
static void correct_mean_squares(const Classical *scaling, const double *placed,
                                 double *mean_squares) {
  size_t n = (size_t)scaling->map->fast.nobj;
  const double *measured = placed + (size_t)scaling->axes * n;
  double wider = mean_of_all(measured, n) - mean_of_landmarks(scaling, measured);
  for (size_t i = 0; i < n; i++) mean_squares[i] = measured[i] + wider;
  for (const double *y = placed; y < measured; y += n) {
    double theirs = mean_of_landmarks(scaling, y), shift = mean_of_all(y, n) - theirs;
    for (size_t i = 0; i < n; i++) mean_squares[i] -= 2 * shift * (y[i] - theirs);
  }
}

static bool turn_to_principal_axes(const Classical *scaling, const double *placed) {
  size_t n = (size_t)scaling->map->fast.nobj, axes = (size_t)scaling->axes;
  Arena *arena = scaling->start->scratch;
  double *turn = NEW(arena, double, axes *axes), *values = NEW(arena, double, axes),
         *work = NEW(arena, double, axes *(axes + 2));
  if (!work) return false;
  inner_products(turn, placed, scaling->axes, n);
  for (size_t a = 0; a < axes; a++) values[a] = mean_of_all(placed + a * n, n);
  for (size_t a = 0; a < axes; a++)
    add_scaled(turn + a * axes, -(double)n * values[a], values, axes);
  symmetric_eigen(turn, scaling->axes, values, work);
  combine(scaling->map->x, scaling->map->fast.ndim, turn, placed, scaling->axes, n);
  centre(scaling->map->x, (int)n, scaling->map->fast.ndim);
  return true;
}

static void add_misfit(void *context, const Measured *block) {
  const Classical *scaling = context;
  const FastMap *map = scaling->map;
  float sums[BLOCK_SIZE] = {0}, *own = block->spare;
  for (int dim = 0; dim < map->fast.ndim; dim++)
    for (int lane = 0; lane < BLOCK_SIZE; lane++)
      own[dim * BLOCK_SIZE + lane] =
          (float)map->x[(size_t)dim * (size_t)map->fast.nobj +
                        (size_t)block->objects[MIN(lane, block->count - 1)]];
  for (int j = 0; j < MISFIT_LANDMARKS; j++) {
    float squares[BLOCK_SIZE] = {0};
    for (int dim = 0; dim < map->fast.ndim; dim++) {
      float other =
          (float)
              map->x[(size_t)dim * (size_t)map->fast.nobj + (size_t)scaling->landmarks.objects[j]];
      for (int lane = 0; lane < BLOCK_SIZE; lane++)
        squares[lane] +=
            (own[dim * BLOCK_SIZE + lane] - other) * (own[dim * BLOCK_SIZE + lane] - other);
    }
    for (int lane = 0; lane < BLOCK_SIZE; lane++) {
      float misfit = block->delta[j * BLOCK_SIZE + lane] - sqrtf(squares[lane]);
      sums[lane] += scaling->landmarks.mass[j] * misfit * misfit;
    }
  }
  for (int lane = 0; lane < block->count; lane++)
    map->outcome.misfit[block->objects[lane]] = sums[lane];
}

// The landmarks are in random order, so the first are a sample of them.
static bool measure_misfits(Classical *scaling) {
  const FastProblem *fast = &scaling->map->fast;
  Arena *arena = scaling->start->scratch;
  Measuring measuring = {fast,
                         scaling->landmarks.objects,
                         MISFIT_LANDMARKS,
                         .spare = (size_t)fast->ndim * BLOCK_SIZE,
                         .visit = add_misfit,
                         .context = scaling};
  return measuring_init(&measuring, arena) &&
         measure_blocks(&measuring, NULL, fast->nobj, 0, (fast->nobj + BLOCK_SIZE - 1) / BLOCK_SIZE,
                        arena->error);
}

bool fast_classical(FastMap *map, Start *start, double *mean_squares) {
  const FastProblem *fast = &map->fast;
  size_t n = (size_t)fast->nobj;
  Classical scaling = {map, start, .axes = fast->ndim + SPARE_AXES};
  Pilot *pilot = &map->outcome.pilot;
  Progress *at = RESUMABLE(start->resume, Progress, 1);
  pilot->mean_delta = RESUMABLE(start->resume, float, 2 * n);
  pilot->nearest = RESUMABLE(start->resume, uint8_t, n);
  double *placed = RESUMABLE(start->resume, double, ((size_t)scaling.axes + 1) * n);
  if (!placed ||
      !pilot_measure(fast, *pilot, random_stream(start->random->state, 0), &at->pilot_blocks,
                     start->scratch->error) ||
      !draw_landmarks(&scaling.landmarks, start->scratch, fast, *pilot,
                      random_stream(start->random->state, 1)))
    return false;
  map->outcome.misfit = pilot->mean_delta + n;
  scaling.measuring = (Measuring){fast, scaling.landmarks.objects, scaling.landmarks.count,
                                  .visit = add_squares, .context = &scaling};
  if (!measuring_init(&scaling.measuring, start->scratch) || !scale_landmarks(&scaling) ||
      !place_all(&scaling, placed, &at->placed) || !turn_to_principal_axes(&scaling, placed))
    return false;
  correct_mean_squares(&scaling, placed, mean_squares);
  return map->outcome.mapped = measure_misfits(&scaling);
}
