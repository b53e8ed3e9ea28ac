// The best of all lines. In an order, let t be the sum of an object's dissimilarities to those
// before it, less the sum to those after. The order with the greatest sum of t² has the least
// stress, at x = t / n. As t depends only on the set before, 2ⁿ sets stand for n! orders.
#include "pairs/source.h"
#include "start/start.h"

enum { MOST_OBJECTS = 20, HALF = MOST_OBJECTS / 2, HALF_SETS = 1 << HALF };

// A set has a bit for each object.
typedef struct {
  int nobj;
  double (*to_half)[HALF_SETS][MOST_OBJECTS]; // each object's sum to a set of low or of high bits
  double to_all[MOST_OBJECTS];
  double *best; // for each set, the greatest sum of t² that it can have when it comes first
} Orders;

static void add_up_sets(Orders *orders, const Pairs *pairs) {
  for (int i = 0; i < orders->nobj; i++)
    for (int j = 0; j < orders->nobj; j++) {
      double delta = i == j ? 0 : pair_value(pairs, pair_position(pairs, pair_of(i, j))).delta;
      orders->to_all[i] += delta;
      for (int set = 0; set < HALF_SETS; set++)
        if (set >> j % HALF & 1) orders->to_half[j / HALF][set][i] += delta;
    }
}

// The t of the last object of a set that comes first.
static double t_of(const Orders *orders, unsigned set, int last) {
  double before = orders->to_half[0][set % HALF_SETS][last] + orders->to_half[1][set >> HALF][last];
  return 2 * before - orders->to_all[last];
}

// Sets the set's best from those of smaller ones, and returns the object that then comes last.
static int close_set(const Orders *orders, unsigned set) {
  double most = -1;
  int best = 0;
  for (unsigned rest = set; rest; rest &= rest - 1) {
    int last = __builtin_ctz(rest);
    double t = t_of(orders, set, last), sum = orders->best[set ^ 1U << last] + t * t;
    if (sum > most) most = sum, best = last;
  }
  orders->best[set] = most;
  return best;
}

bool start_exact_line(Start *start, double *x) {
  if (start->nobj > MOST_OBJECTS)
    return fail(start->scratch->error,
                "--init exact is impractical for %d objects, since each one doubles its work; its "
                "limit is %d. Give --init anneal",
                start->nobj, MOST_OBJECTS);
  if (!problem_has_all_pairs(start->problem, "--init exact", start->scratch->error)) return false;
  unsigned all = (1U << start->nobj) - 1;
  Orders orders = {start->nobj, .to_half = arena_new(start->scratch, 2, sizeof *orders.to_half)};
  if (!(orders.best = NEW(start->scratch, double, all + 1))) return false;
  add_up_sets(&orders, &start->problem->pairs);
  for (unsigned set = 1; set <= all; set++) close_set(&orders, set);
  for (unsigned set = all; set;) {
    int last = close_set(&orders, set);
    x[last] = t_of(&orders, set, last) / start->nobj;
    set ^= 1U << last;
  }
  return true;
}
