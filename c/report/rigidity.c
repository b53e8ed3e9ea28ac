// With missing pairs a map may have parts that are not determined. Whatever hangs on ndim objects
// or fewer can be turned or mirrored about them, and no distance changes.
#include "base/linalg.h"
#include "fit/graph.h"
#include "pairs/view.h"
#include "report/diagnose.h"

#define MOST_WORK 3e7 // pairs looked at in the search for separators of several objects
#define FLAT 1e-10    // a sum of squares along an axis, as a share of the largest

enum { WORD = 64 }; // bits

typedef struct {
  const Problem *problem;
  Graph graph;
  const uint64_t *present;               // a bit for each pair of a triangle
  int *reached, *lowest, *parent, *next; // per object, for a depth-first search
  bool *removed;
  int separator, part; // the last object of the separator, and one that hangs on it
} Separators;

static void reach(Separators *search, int object, int from, int time) {
  const bool *held = search->problem->held;
  search->reached[object] = time;
  search->lowest[object] = held && held[object] ? 0 : time; // held objects are joined to the ground
  search->parent[object] = from;
  search->next[object] = 0;
}

// The next neighbour that is not removed, or -1.
static int next_neighbour(Separators *search, int object) {
  const Pairs *pairs = search->graph.pairs;
  int *at = &search->next[object], count = pairs->nobj;
  const Neighbour *listed =
      is_triangle(pairs) ? NULL : graph_neighbours(&search->graph, object, &count);
  while (*at < count) {
    int other = listed ? listed[(*at)++].object : (*at)++;
    if (other == object || search->removed[other]) continue;
    if (listed) return other;
    size_t position = triangle_position(count, pair_of(object, other));
    if (search->present[position / WORD] >> position % WORD & 1) return other;
  }
  return -1;
}

// Tarjan's search: a branch that leads back to nothing before its parent hangs on the parent.
static bool search_from(Separators *search, int root, int *time) {
  reach(search, root, -1, ++*time);
  for (int object = root, branches = 0; object >= 0;) {
    int other = next_neighbour(search, object), parent = search->parent[object];
    if (other >= 0 && !search->reached[other])
      reach(search, other, object, ++*time), object = other;
    else if (other >= 0)
      search->lowest[object] = MIN(search->lowest[object], search->reached[other]);
    else if (parent < 0) break;
    else {
      search->separator = parent, search->part = object;
      if (search->lowest[object] >= search->reached[parent] &&
          (parent != root || search->problem->held || ++branches > 1))
        return true;
      search->lowest[parent] = MIN(search->lowest[parent], search->lowest[object]);
      object = parent;
    }
  }
  return false;
}

// Leaves the separator's other objects removed.
static bool find_separator(Separators *search, int size, int first) {
  const bool *held = search->problem->held;
  int nobj = search->problem->pairs.nobj, time = 0;
  for (int k = first; size > 1 && k < nobj; k++) {
    search->removed[k] = true;
    if (find_separator(search, size - 1, k + 1)) return true;
    search->removed[k] = false;
  }
  for (int k = 0; size == 1 && k < nobj; k++) search->reached[k] = 0;
  for (int k = 0; size == 1 && k < nobj; k++)
    if (!search->reached[k] && !search->removed[k] && (!held || held[k]) &&
        search_from(search, k, &time))
      return true;
  return false;
}

static const uint64_t *find_present(const Pairs *pairs, Arena *arena) {
  size_t words = pairs->count / WORD + 1;
  uint64_t *present = NEW(arena, uint64_t, words);
  if (!present) return NULL;
  for (PairView view = view_on(pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++)
      present[k / WORD] |= (uint64_t)(weight_at(view.weight, k) > 0) << k % WORD;
  ranks_combine(pairs->ranks, COMBINE_BITS, present, words);
  return present;
}

static void warn_of_separator(const Report *report, Result *result, Arena *arena) {
  const Problem *problem = report->problem;
  int nobj = problem->pairs.nobj;
  Separators search = {.problem = problem,
                       .reached = NEW(arena, int, nobj),
                       .lowest = NEW(arena, int, nobj),
                       .parent = NEW(arena, int, nobj),
                       .next = NEW(arena, int, nobj),
                       .removed = NEW(arena, bool, nobj)};
  if (is_triangle(&problem->pairs)) search.present = find_present(&problem->pairs, arena);
  if (!graph_init(&search.graph, arena, &problem->pairs)) return;
  double work = (double)problem->pairs.count;
  for (int size = 1; !find_separator(&search, size, 0); size++)
    if (size == result->ndim || (work *= (double)nobj / size) > MOST_WORK) return;
  search.removed[search.separator] = true;
  const char *names = name_chosen(arena, result->labels.items, search.removed, nobj, FEW_NAMED);
  if (names)
    warnings_add(report->arena, &result->warnings, "undetermined_map",
                 "the map is not determined: the part with %s is tied to the rest only through %s, "
                 "and can be turned or mirrored there; add pairs between the parts",
                 result->labels.items[search.part], names);
}

// A pair at dissimilarity 0 may fix a place by itself, and counts `of_zero` times. Returns the
// fewest pairs that an object has.
static int count_pairs(const Problem *problem, int of_zero, int64_t *count) {
  const Pairs *pairs = &problem->pairs;
  int fewest = pairs->nobj;
  Pair pair = {0, 0};
  for (PairView view = view_on(pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++) {
      pair = view_pair(&view, k, pair);
      int worth = weight_at(view.weight, k) == 0 ? 0 : view.delta[k] == 0 ? of_zero : 1;
      count[pair.i] += worth, count[pair.j] += worth;
    }
  ranks_combine(pairs->ranks, COMBINE_SUM, count, (size_t)pairs->nobj);
  for (int k = 0; k < pairs->nobj; k++) fewest = (int)MIN(fewest, count[k]);
  return fewest;
}

// How many dimensions the objects with pairs span: those in `among`, or with NULL all.
static int count_dimensions(const Report *report, int ndim, const int64_t *count, const bool *among,
                            Arena *arena) {
  size_t n = (size_t)report->problem->pairs.nobj, p = (size_t)ndim, first = n;
  double *axes = NEW(arena, double, p *p), *squares = NEW(arena, double, p);
  double *offsets = NEW(arena, double, p *MAX(n, p + 2));
  if (!offsets) return ndim;
  for (size_t i = 0; i < n; i++) {
    if (!count[i] || (among && !among[i])) continue;
    first = MIN(first, i);
    for (size_t k = 0; k < p * n; k += n)
      offsets[k + i] = report->blocks->x[k + i] - report->blocks->x[k + first];
  }
  inner_products(axes, offsets, ndim, n);
  symmetric_eigen(axes, ndim, squares, offsets);
  while (ndim && squares[ndim - 1] <= FLAT * squares[0]) ndim--;
  return ndim;
}

static bool warn_of_flat_hold(const Report *report, Result *result, const int64_t *count,
                              Arena *arena) {
  const bool *held = report->problem->held;
  int ndim = (int)result->ndim;
  if (!held) return false;
  int spanned = count_dimensions(report, ndim, count, held, arena);
  return spanned < ndim && spanned < count_dimensions(report, ndim, count, NULL, arena) &&
         warnings_add(report->arena, &result->warnings, "flat_fixed_objects",
                      "the map is not determined: the held objects that have pairs span only %d of "
                      "the %d dimensions, so the new ones can be turned or mirrored about them; "
                      "hold more objects, or add pairs",
                      spanned, ndim);
}

// Then no ndim objects can part a new one from the held.
static bool has_all_pairs_with_held(const Problem *problem, int ndim) {
  int nobj = problem->pairs.nobj, held = nobj - free_objects(problem);
  return held > ndim && problem->ndat == triangle_size(nobj) - triangle_size(held);
}

// A point needs ndim + 1 distances, and a row with a unit of its own needs one more. Where even a
// whole row or column has fewer, those that lack none are not named.
static bool warn_of_objects(const Report *report, Result *result, const int64_t *count,
                            Arena *arena) {
  const bool *held = report->problem->held;
  int nobj = (int)result->nobj, ndim = (int)result->ndim, nrow = (int)result->nrow, found = 0;
  int for_row = ndim + 1 + (report->settings->conditionality == BY_ROW || nrow == 1);
  bool *loose = NEW(arena, bool, nobj);
  for (int k = 0; loose && k < nobj; k++) {
    int needed = k < nrow ? for_row : ndim + 1;
    int possible = k < nrow ? nobj - nrow : nrow ? nrow : nobj - 1;
    found += loose[k] = held ? !held[k] && count[k] < needed : count[k] < MIN(needed, possible);
  }
  const char *names =
      name_chosen(arena, result->labels.items, loose, nobj, nrow ? NAMED_IN_WARNING : FEW_NAMED);
  if (!found || !names) return false;
  if (nrow)
    return warnings_add(report->arena, &result->warnings, "undetermined_objects",
                        "a row needs %d values and a column %d, so the place of these is not "
                        "determined: %s. Add values, or leave them out",
                        for_row, ndim + 1, names);
  return warnings_add(report->arena, &result->warnings, "undetermined_objects",
                      "the place of %s %s is not determined: in %d dimension%s an object needs at "
                      "least %d pairs. Add pairs, or leave %s out",
                      found > 1 ? "objects" : "object", names, ndim, ndim > 1 ? "s" : "", ndim + 1,
                      found > 1 ? "them" : "it");
}

void check_determined(const Report *report, Result *result, Arena *scratch) {
  const Problem *problem = report->problem;
  int nobj = problem->pairs.nobj, ndim = (int)result->ndim;
  // A sample is taken only where each object has many pairs.
  bool complete = report->sampling ? true
                  : result->nrow   ? result->ndat == result->nrow * (nobj - result->nrow)
                                   : problem_is_complete(problem);
  int64_t *count = complete && !problem->held ? NULL : NEW(scratch, int64_t, nobj);
  if (!count) return;
  if (report->sampling) {
    for (int k = 0; k < nobj; k++) count[k] = 1;
    warn_of_flat_hold(report, result, count, scratch);
    return;
  }
  int fewest = count_pairs(problem, result->nrow ? 1 : ndim + 1, count);
  if (!warn_of_objects(report, result, count, scratch) &&
      !warn_of_flat_hold(report, result, count, scratch) &&
      !has_all_pairs_with_held(problem, ndim) &&
      2 * fewest < nobj + ndim) // with more, any two objects share too many neighbours
    warn_of_separator(report, result, scratch);
}
