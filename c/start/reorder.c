// Scaling on a line, by iterated local search over orders. Let t_i be the sum of object i's delta
// to those before it, less the sum to those after. The greater Σ t², the lower the stress at x = t
// / n. When two neighbours swap only their own t change, so one scan finds an object's best place.
#include <math.h>
#include <string.h>

#include "base/linalg.h"
#include "fit/walk.h"
#include "parallel/sort.h"
#include "start/moves.h"

// Work is counted in places tried. Small data are copied to a square matrix, and get KICKING work.
// Larger data must look up each pair, which is far slower, and get PICKS.
enum { MOST_IN_SQUARE = 512, PICKS = 1 << 21, KICKING = 1 << 23, KICKS_PER_OBJECT = 8 };
#define LEAST_GAIN 1e-11 // of the mean t²

typedef struct {
  const Pairs *pairs;
  int nobj, longest_move; // how far an object may move at once
  int *order;
  double *t;      // per object
  double *square; // [nobj][nobj], or NULL
  double *row, *picked, *weights;
  Pair *list;
  double least_gain;
  size_t work;
} Line;

// Indexed by object: the dissimilarities of the one at `place` to those from `first` to `last`.
static const double *row_at(const Line *line, int place, int first, int last) {
  int object = line->order[place];
  size_t count = 0;
  if (line->square) return line->square + (size_t)object * (size_t)line->nobj;
  for (int k = first; k <= last; k++)
    if (k != place) line->list[count++] = pair_of(object, line->order[k]);
  pairs_pick(line->pairs, line->list, count, line->picked, line->weights);
  for (size_t k = 0; k < count; k++)
    line->row[line->list[k].i + line->list[k].j - object] = line->picked[k];
  return line->row;
}

static void move_object(const Line *line, const double *row, int from, int to) {
  int object = line->order[from], way = to > from ? 1 : -1;
  for (int place = from; place != to; place += way) {
    int other = line->order[place] = line->order[place + way];
    line->t[object] += 2 * way * row[other], line->t[other] -= 2 * way * row[other];
  }
  line->order[to] = object;
}

static bool move_to_best(Line *line, int from) {
  int first = MAX(0, from - line->longest_move),
      last = MIN(line->nobj - 1, from + line->longest_move), to = from;
  const double *row = row_at(line, from, first, last);
  double most = line->least_gain;
  for (int way = -1; way <= 1; way += 2) {
    double t = line->t[line->order[from]], gain = 0;
    for (int place = from + way; place >= first && place <= last; place += way) {
      int other = line->order[place];
      double change = 2 * way * row[other];
      gain += 2 * change * (t - line->t[other] + change);
      t += change;
      if (gain > most) most = gain, to = place;
    }
  }
  move_object(line, row, from, to);
  line->work += (size_t)(last - first);
  return to != from;
}

// Moves the objects at `count` places from `first` on, in turn. True once none of them would move.
static bool local_search(Line *line, int first, int count, size_t most_work) {
  int still = 0;
  for (int k = 0; still < count && line->work < most_work; k = (k + 1) % count)
    still = move_to_best(line, first + k) ? 0 : still + 1;
  return still == count;
}

// The search's perturbation: reverses or shuffles part of the order.
static void kick(Line *line, Random *random, int first, int count) {
  bool turned = random_below(random, 2);
  for (int k = 1; k < count; k++) {
    int from = first + k, to = first + (turned ? 0 : (int)random_below(random, (size_t)k + 1));
    move_object(line, row_at(line, from, to, from), from, to);
    line->work += (size_t)(from - to);
  }
}

// Each kick begins at the best order so far.
static bool iterate_search(Line *line, Random *random, Arena *arena) {
  size_t n = (size_t)line->nobj, most_work = line->work + KICKING;
  int *order = NEW(arena, int, n);
  double *t = NEW(arena, double, n), best = -1;
  if (!t) return false;
  for (size_t kicks = KICKS_PER_OBJECT * n;; kicks--) {
    double sum = dot(line->t, line->t, n);
    if (sum > best + line->least_gain) {
      best = sum;
      memcpy(order, line->order, n * sizeof *order), copy_doubles(t, line->t, n);
    } else memcpy(line->order, order, n * sizeof *order), copy_doubles(line->t, t, n);
    if (!kicks || line->work >= most_work) return true;
    int count = 2 + (int)random_below(random, n - 1);
    int first = (int)random_below(random, n - (size_t)count + 1);
    kick(line, random, first, count);
    local_search(line, first, count, most_work);
    local_search(line, 0, line->nobj, most_work);
  }
}

static Sums add_to_t(void *context, const Batch *batch) {
  const Line *line = context;
  const double *place = line->row, *delta = batch->view.delta + batch->first;
  for (int k = 0; k < batch->count; k++) {
    Pair pair = batch->pair[k];
    double towards_i = copysign(delta[k], place[pair.i] - place[pair.j]);
    batch->tally[pair.i] += towards_i, batch->tally[pair.j] -= towards_i;
  }
  return (Sums){0};
}

static bool take_order(Line *line, const double *x, Arena *arena) {
  size_t n = (size_t)line->nobj;
  Keyed sorted;
  if (!keyed_new(arena, n, &sorted)) return false;
  double least = INFINITY;
  for (size_t i = 0; i < n; i++) least = fmin(least, x[i]);
  for (size_t i = 0; i < n; i++)
    sorted.key[i] = key_of(x[i] - least), sorted.position[i] = (uint32_t)i;
  if (!sort_keyed(arena->error, sorted, n)) return false;
  for (int k = 0; k < line->nobj; k++) line->row[line->order[k] = (int)sorted.position[k]] = k;
  if (!walk_with_tally(line->pairs, NO_MAP, 0, add_to_t, line, line->t, n, arena->error))
    return false;
  line->least_gain = LEAST_GAIN * dot(line->t, line->t, n) / (double)n;
  return true;
}

static bool fill_square(Line *line, Arena *arena) {
  size_t n = (size_t)line->nobj;
  double *square = NEW(arena, double, n *n);
  for (int place = 0; square && place < line->nobj; place++)
    copy_doubles(square + (size_t)line->order[place] * n, row_at(line, place, 0, line->nobj - 1),
                 n);
  return (line->square = square) != NULL;
}

static bool reorder(const Start *start, double *x, bool *moved, Arena *arena) {
  int n = start->nobj;
  Line line = {&start->problem->pairs, n, MAX(1, PICKS / 2 / n), .order = NEW(arena, int, n)};
  double **arrays[] = {&line.t, &line.row, &line.picked, &line.weights};
  for (size_t k = 0; k < COUNT_OF(arrays); k++) *arrays[k] = NEW(arena, double, n);
  line.list = NEW(arena, Pair, n);
  bool small = n <= MOST_IN_SQUARE;
  if (!line.list || !take_order(&line, x, arena) || (small && !fill_square(&line, arena)))
    return false;
  *moved = !local_search(&line, 0, n, small ? KICKING : PICKS);
  if (small && !iterate_search(&line, start->random, arena)) return false;
  for (int i = 0; i < n; i++) x[i] = line.t[i] / n;
  return true;
}

bool reorder_line(const Start *start, double *x, bool *moved) {
  Arena arena = {.error = start->scratch->error};
  bool done = reorder(start, x, moved, &arena);
  arena_free(&arena);
  return done;
}
