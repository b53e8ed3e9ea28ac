// Let M ≥ m be the medians of two objects' dissimilarities. The triangle inequality gives
//
//   |δ − M| ≤ m
//
// for their pair, because some third object is within m of the one and within M of the other, and
// another is within m of the one and at least M from the other. A value that clearly breaks this
// bound is suspect. The data are spoiled if one breaks it grossly, if the suspects hold much of
// Σ w δ², or if an object is grossly remote, as with a whole row of huge values. Each suspect is
// then replaced by M, and the few remote objects are brought near, each from its own direction.
//
// With --fix a held object may have just one pair, which is then its median. So the bound is
// instead δ ≤ M + D, with the new object's median M and the width D of the held map.
#include "models/loss/screening.h"

#include <math.h>

#include "base/linalg.h"
#include "parallel/sort.h"

#define SUSPECT 1.5  // times the bound
#define GROSS 5      // likewise
#define SPOILING 0.3 // of Σ w δ²
// In multiples of the median that nine objects in ten stay within.
#define NEAR 2
#define GROSSLY_REMOTE 100
#define WIDEST_RANGE 1e100 // medians; beyond it the squares of the usual values underflow

static bool is_positive(const Pairs *pairs, size_t at) {
  return stored_delta(pairs)[at] > 0 && weight_at(stored_weight(pairs), at) > 0;
}

// Each object's lower median, and then that of all pairs. Zeros are left out, since many copies of
// an object say nothing of how far the others are.
static double *find_medians(Arena *arena, const Pairs *pairs) {
  double *median = NEW(arena, double, pairs->nobj + 1);
  int *ahead = NEW(arena, int, pairs->nobj); // its pairs still to come, less those that are past
  Keyed sorted;
  if (!keyed_new(arena, pairs->count, &sorted)) return NULL;
  size_t count = 0;
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count; at++) {
    pair = pair_after(pairs, at, pair);
    if (!is_positive(pairs, at)) continue;
    ahead[pair.i]++, ahead[pair.j]++;
    sorted.key[count] = key_of(stored_delta(pairs)[at]), sorted.position[count++] = (uint32_t)at;
  }
  if (!sort_keyed(arena->error, sorted, count)) return NULL;
  for (size_t k = 0; k < count; k++) {
    pair = pair_at(pairs, sorted.position[k]);
    if (ahead[pair.i] > 0) median[pair.i] = value_of(sorted.key[k]), ahead[pair.i] -= 2;
    if (ahead[pair.j] > 0) median[pair.j] = value_of(sorted.key[k]), ahead[pair.j] -= 2;
  }
  median[pairs->nobj] = count ? value_of(sorted.key[(count - 1) / 2]) : 1;
  keyed_release(arena, sorted);
  return median;
}

static bool find_upper_decile(Arena *arena, const double *median, size_t nobj, double *decile) {
  Keyed sorted;
  if (!keyed_new(arena, nobj, &sorted)) return false;
  for (size_t i = 0; i < nobj; i++) sorted.key[i] = key_of(median[i]);
  if (!sort_keyed(arena->error, sorted, nobj)) return false;
  *decile = value_of(sorted.key[(nobj - 1) * 9 / 10]);
  keyed_release(arena, sorted);
  return true;
}

static bool breaks_bound(double delta, const double *median, Pair pair, double times) {
  double one = median[pair.i], other = median[pair.j];
  return fabs(delta - MAX(one, other)) > times * MIN(one, other);
}

static bool is_spoiled(const Problem *problem, const double *median) {
  const Pairs *pairs = &problem->pairs;
  double suspect = 0;
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count; at++) {
    double delta = stored_delta(pairs)[at];
    pair = pair_after(pairs, at, pair);
    if (!is_positive(pairs, at) || !breaks_bound(delta, median, pair, SUSPECT)) continue;
    if (breaks_bound(delta, median, pair, GROSS)) return true;
    suspect += weight_at(stored_weight(pairs), at) * delta * delta;
  }
  return suspect > SPOILING * problem->norm;
}

static double plausible(double delta, const double *median, Pair pair, double near) {
  double one = median[pair.i], other = median[pair.j], most = MAX(one, other);
  if (breaks_bound(delta, median, pair, SUSPECT)) delta = most;
  if (MIN(one, other) > near) return MIN(delta, near);
  return most > near ? MAX(0, delta - most + near) : delta;
}

static void take_values(Problem *problem, double *delta) {
  Pairs *pairs = &problem->pairs;
  double largest = 0, squares = 0;
  for (size_t at = 0; at < pairs->count; at++) largest = MAX(largest, delta[at]);
  double unit = ldexp(1, ilogb(largest));
  for (size_t at = 0; at < pairs->count; at++) {
    delta[at] /= unit, stored_delta(pairs)[at] /= unit;
    squares += weight_at(stored_weight(pairs), at) * delta[at] * delta[at];
  }
  pairs->delta = as_values(delta);
  problem->screening_unit = unit;
  problem->unit *= unit, problem->median /= unit;
  problem->norm = problem->squares = squares;
}

static bool refuse_range(const Problem *problem, Error *error) {
  size_t at = heaviest_pair(&problem->pairs, true);
  Pair pair = pair_at(&problem->pairs, at);
  return fail(error,
              "the dissimilarity of %s and %s is %g, too far above the others for double "
              "precision; correct it, or name it with --missing",
              excerpt(problem->labels->items[pair.j]).text,
              excerpt(problem->labels->items[pair.i]).text,
              problem->unit * stored_delta(&problem->pairs)[at]);
}

// An object that has one value beyond `remote` with most others, or -1.
static int find_coded(const Pairs *pairs, const double *median, double remote, Arena *arena) {
  int *surplus = NEW(arena, int, pairs->nobj); // of its pairs at its median, over the others
  Pair pair = {0, 0};
  for (size_t at = 0; surplus && at < pairs->count; at++) {
    pair = pair_after(pairs, at, pair);
    if (!is_positive(pairs, at)) continue;
    surplus[pair.i] += stored_delta(pairs)[at] == median[pair.i] ? 1 : -1;
    surplus[pair.j] += stored_delta(pairs)[at] == median[pair.j] ? 1 : -1;
  }
  for (int i = 0; surplus && i < pairs->nobj; i++)
    if (median[i] > remote && surplus[i] > 1) return i;
  return -1;
}

// The diagonal of the box around the held points, which are still in the data's units.
static double held_width(const Problem *problem, const double *x) {
  double squares = 0;
  for (int dim = 0; dim < problem->settings->ndim; dim++, x += problem->pairs.nobj) {
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < problem->pairs.nobj; i++)
      if (problem->held[i])
        least = MIN(least, x[i] / problem->unit), most = MAX(most, x[i] / problem->unit);
    squares += (most - least) * (most - least);
  }
  return sqrt(squares);
}

// These data always count as spoiled, since an error well within the bound can mislead a fit of a
// few pairs.
static bool screen_new_pairs(Arena *arena, Problem *problem, const double *median, double width) {
  const Pairs *pairs = &problem->pairs;
  double *delta = NEW(arena, double, pairs->count);
  if (!delta) return false;
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count; at++) {
    pair = pair_after(pairs, at, pair);
    double usual =
        (problem->held[pair.i] ? 0 : median[pair.i]) + (problem->held[pair.j] ? 0 : median[pair.j]);
    delta[at] = stored_delta(pairs)[at] > usual + width ? usual : stored_delta(pairs)[at];
  }
  take_values(problem, delta);
  return true;
}

bool screen(Arena *arena, Problem *problem, const double *held_map, bool *screened) {
  const Pairs *pairs = &problem->pairs;
  double *median = find_medians(arena, pairs), decile;
  if (!median || !find_upper_decile(arena, median, (size_t)pairs->nobj, &decile)) return false;
  problem->observed = stored_delta(pairs), problem->median = median[pairs->nobj],
  problem->loss_unit = 1;
  if (problem->median * WIDEST_RANGE < 1) return refuse_range(problem, arena->error);
  if (problem->held)
    return *screened = screen_new_pairs(arena, problem, median, held_width(problem, held_map));
  decile = MAX(decile, problem->median); // it is 0 when most objects have only zeros
  for (int i = 0; i < pairs->nobj; i++) *screened |= median[i] > GROSSLY_REMOTE * decile;
  if (*screened) problem->coded = 1 + find_coded(pairs, median, GROSSLY_REMOTE * decile, arena);
  if (!(*screened |= is_spoiled(problem, median))) return true;
  double *delta = NEW(arena, double, pairs->count);
  if (!delta) return false;
  Pair pair = {0, 0};
  for (size_t at = 0; at < pairs->count; at++) {
    pair = pair_after(pairs, at, pair);
    if (is_positive(pairs, at))
      delta[at] = plausible(stored_delta(pairs)[at], median, pair, NEAR * decile);
  }
  take_values(problem, delta);
  return true;
}
