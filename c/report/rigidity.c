// With missing pairs a map may have parts that are not determined. Whatever hangs on ndim objects
// or fewer can be turned or mirrored about them, and no distance changes.
#include "base/linalg.h"
#include "fit/graph.h"
#include "pairs/view.h"
#include "report/diagnose.h"

#define MOST_WORK 3e7 // pairs looked at in the search for hinges of several objects
#define FLAT 1e-10    // a sum of squares along an axis, as a share of the largest

enum { WORD = 64 }; // bits

typedef struct {
  const Problem *problem;
  Graph graph;
  const uint64_t *present;               // a bit for each pair of a triangle
  int *reached, *lowest, *parent, *next; // per object, for a depth-first search
  bool *removed;
  int separator, part; // the last object of the hinge, and one that hangs on it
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

// Leaves the hinge's other objects removed.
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

static void warn_of_separator(const Outcome *outcome, Result *result, Arena *arena) {
  const Problem *problem = &outcome->analysis->problem;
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
  Names names = {0};
  for (int k = 0; k < nobj; k++)
    if (search.removed[k] || k == search.separator) names_add(&names, result->labels.items[k]);
  warnings_add(outcome->analysis->arena, &result->warnings, "undetermined_map",
               "the map is not determined: the part with %s is tied to the rest only through %s, "
               "and can be turned or mirrored there; add pairs between the parts",
               result->labels.items[search.part], names.text);
}

// A pair at dissimilarity 0 fixes a place by itself. Returns the fewest pairs that an object has.
static int count_pairs(const Problem *problem, int ndim, int64_t *count) {
  const Pairs *pairs = &problem->pairs;
  int fewest = pairs->nobj;
  Pair pair = {0, 0};
  for (PairView view = view_on(pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++) {
      pair = view_pair(&view, k, pair);
      int worth = weight_at(view.weight, k) == 0 ? 0 : view.delta[k] == 0 ? ndim + 1 : 1;
      count[pair.i] += worth, count[pair.j] += worth;
    }
  ranks_combine(pairs->ranks, COMBINE_SUM, count, (size_t)pairs->nobj);
  for (int k = 0; k < pairs->nobj; k++) fewest = (int)MIN(fewest, count[k]);
  return fewest;
}

// How many dimensions the objects with pairs span: those in `among`, or with NULL all.
static int count_dimensions(const Outcome *outcome, int ndim, const int64_t *count,
                            const bool *among, Arena *arena) {
  size_t n = (size_t)outcome->pairs->nobj, p = (size_t)ndim, first = n;
  double *axes = NEW(arena, double, p *p), *squares = NEW(arena, double, p);
  double *offsets = NEW(arena, double, p *MAX(n, p + 2));
  if (!offsets) return ndim;
  for (size_t i = 0; i < n; i++) {
    if (!count[i] || (among && !among[i])) continue;
    first = MIN(first, i);
    for (size_t k = 0; k < p * n; k += n)
      offsets[k + i] = outcome->x[k + i] - outcome->x[k + first];
  }
  inner_products(axes, offsets, ndim, n);
  symmetric_eigen(axes, ndim, squares, offsets);
  while (ndim && squares[ndim - 1] <= FLAT * squares[0]) ndim--;
  return ndim;
}

static bool warn_of_flat_hold(const Outcome *outcome, Result *result, const int64_t *count,
                              Arena *arena) {
  const bool *held = outcome->analysis->problem.held;
  int ndim = (int)result->ndim;
  if (!held) return false;
  int spanned = count_dimensions(outcome, ndim, count, held, arena);
  return spanned < ndim && spanned < count_dimensions(outcome, ndim, count, NULL, arena) &&
         warnings_add(outcome->analysis->arena, &result->warnings, "flat_fixed_objects",
                      "the map is not determined: the held objects that have pairs span only %d of "
                      "the %d dimensions, so the new ones can be turned or mirrored about them; "
                      "hold more objects, or add pairs",
                      spanned, ndim);
}

// Then no ndim objects can part a new one from the held.
static bool has_all_pairs_with_held(const Problem *problem, int ndim) {
  int nobj = problem->pairs.nobj, held = 0;
  for (int k = 0; problem->held && k < nobj; k++) held += problem->held[k];
  return held > ndim && problem->ndat == triangle_size(nobj) - triangle_size(held);
}

void check_determined(const Outcome *outcome, Result *result) {
  const Problem *problem = &outcome->analysis->problem;
  if (problem_is_complete(problem) && !problem->held) return;
  Arena arena = {.error = outcome->analysis->arena->error};
  int nobj = problem->pairs.nobj, ndim = (int)result->ndim;
  int64_t *count = NEW(&arena, int64_t, nobj);
  if (!count) return;
  int fewest = count_pairs(problem, ndim, count);
  Names loose = {0};
  for (int k = 0; k < nobj; k++)
    if (problem->held ? !problem->held[k] && count[k] <= ndim : count[k] < MIN(ndim + 1, nobj - 1))
      names_add(&loose, result->labels.items[k]);
  if (loose.count)
    warnings_add(outcome->analysis->arena, &result->warnings, "undetermined_objects",
                 "the place of %s %s is not determined: in %d dimension%s an object needs at least "
                 "%d pairs. Add pairs, or leave %s out",
                 loose.count > 1 ? "objects" : "object", loose.text, ndim, ndim > 1 ? "s" : "",
                 ndim + 1, loose.count > 1 ? "them" : "it");
  else if (!warn_of_flat_hold(outcome, result, count, &arena) &&
           !has_all_pairs_with_held(problem, ndim) &&
           2 * fewest < nobj + ndim) // with more, any two objects share too many neighbours
    warn_of_separator(outcome, result, &arena);
  arena_free(&arena);
}
