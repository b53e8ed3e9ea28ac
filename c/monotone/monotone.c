#include "monotone/monotone.h"

#include "base/linalg.h"
#include "parallel/parallel.h"

void monotone_bounds(const Monotone *monotone, const Piece *piece, double bounds[2]) {
  const Part *part = &monotone->parts[piece->part];
  for (int side = 0; side < 2; side++) {
    int bound = piece->segment - 1 + side;
    bounds[side] = bound < 0 || bound == part->bounds.count
                       ? part->limit[side]
                       : MIN(MAX(part->bounds.at[bound], part->limit[0]), part->limit[1]);
  }
}

// Limits each part by the bounds of its section. With `alone`, parts that have several segments get
// no limits, so that their inner bounds can be found first.
static void set_limits(const Monotone *monotone, bool alone) {
  const MergeBounds *sections = &monotone->sections;
  for (int k = 0; k < monotone->part_count; k++) {
    Part *part = &monotone->parts[k];
    int section = monotone->own_borders[k].section;
    bool loose = section < 0 || (alone && part->bounds.count);
    part->limit[0] = loose || !section ? -FAR : sections->at[section - 1];
    part->limit[1] = loose || section == sections->count ? FAR : sections->at[section];
  }
}

static void gather_borders(const Monotone *monotone) {
  ranks_allgather(monotone->ranks, monotone->borders,
                  (size_t)monotone->border_count * sizeof(Border),
                  PARTS_PER_CHUNK * sizeof(Border));
}

// A long primary tie can keep all its values in the memory of its fit.
static void keep_all(const Monotone *monotone, Piece *piece, const double bounds[2]) {
  monotone->compute(monotone->context, piece->first, piece->first + piece->run.count,
                    piece->run.mean);
  piece->run.value = piece->run.mean;
  piece_begin(piece, bounds, false);
}

static void begin_computed(const Monotone *monotone, Piece *piece, const double bounds[2]) {
  bool cold = bounds[0] == 0 || bounds[1] == 0;
  if (cold && !piece->is_run && piece->run.break_ties) {
    keep_all(monotone, piece, bounds);
    return;
  }
  _Alignas(64) double value[MAX_RUN + LONG_TIE];
  monotone->compute(monotone->context, piece->first, piece->first + piece->run.count, value);
  piece->run.value = value;
  piece_begin(piece, bounds, true);
  piece->run.value = NULL;
}

static void measure_piece(const Monotone *monotone, Piece *piece, const double bounds[2]) {
  if (piece_reaches(piece, bounds)) piece_measure(piece, bounds);
  else keep_all(monotone, piece, bounds);
}

static void begin_task(void *context, int task) {
  const Monotone *monotone = context;
  Piece *first = &monotone->pieces[monotone->task_start[task]];
  Piece *last = &monotone->pieces[monotone->task_start[task + 1] - 1];
  if (monotone->value)
    monotone->produce(monotone->context, first->first, last->first + last->run.count);
  for (Piece *piece = first; piece <= last; piece++) {
    double bounds[2];
    monotone_bounds(monotone, piece, bounds);
    if (monotone->value) {
      piece->run.value = monotone->value + piece->first;
      piece_begin(piece, bounds, false);
    } else begin_computed(monotone, piece, bounds);
  }
}

static Total plus(Total a, Total b) { return (Total){a.sum + b.sum, a.weight + b.weight}; }

static void set_means(const Monotone *monotone, int first, int end, Total total) {
  for (int k = first; k < end; k++)
    if (!monotone->pieces[k].is_run) monotone->pieces[k].mean = total.sum / total.weight;
}

// The mean of each long tie block: within each part, and then for blocks that span chunks.
static void find_block_means(const Monotone *monotone) {
  const Piece *pieces = monotone->pieces;
  for (int first = 0, end; first < monotone->piece_count; first = end) {
    Total total = {0, 0};
    for (end = first; end < monotone->piece_count && pieces[end].part == pieces[first].part &&
                      pieces[end].segment == pieces[first].segment;
         end++)
      total = plus(total, pieces[end].total);
    set_means(monotone, first, end, monotone->own_borders[pieces[first].part].total = total);
  }
  if (monotone->border_count == PARTS_PER_CHUNK) return;
  gather_borders(monotone);
  const Border *borders = monotone->borders;
  int own = (int)(monotone->own_borders - borders);
  for (int first = PARTS_PER_CHUNK - 1, end; first < monotone->border_count;
       first += PARTS_PER_CHUNK) {
    if (borders[first].section < 0) continue;
    Total total = borders[first].total;
    for (end = first + 1;
         end < monotone->border_count &&
         (borders[end].section < 0 || borders[end].section == borders[first].section);
         end++)
      if (borders[end].section >= 0) total = plus(total, borders[end].total);
    for (int k = MAX(first - own, 0); k < MIN(end - own, monotone->part_count); k++)
      set_means(monotone, monotone->parts[k].first_piece, monotone->parts[k].end_piece, total);
  }
}

typedef struct {
  const Monotone *monotone;
  Part *part;
} Inside;

static void measure_inside(void *context) {
  const Inside *inside = context;
  MergeBounds *inner = &inside->part->bounds;
  zero_doubles(inner->slope, (size_t)inner->count);
  zero_doubles(inner->curvature, (size_t)inner->count);
  for (int k = inside->part->first_piece; k < inside->part->end_piece; k++) {
    Piece *piece = &inside->monotone->pieces[k];
    double bounds[2];
    monotone_bounds(inside->monotone, piece, bounds);
    measure_piece(inside->monotone, piece, bounds);
    for (int side = 0; side < 2; side++) {
      int bound = piece->segment - 1 + side;
      if (bound < 0 || bound == inner->count) continue;
      inner->slope[bound] += piece_slope(piece, side, bounds[side]);
      inner->curvature[bound] += piece->tails[side].weight;
    }
  }
}

static void solve_middle(void *context, int chunk) {
  const Monotone *monotone = context;
  Inside inside = {monotone, &monotone->parts[PARTS_PER_CHUNK * chunk + 1]};
  if (!inside.part->bounds.count) return;
  measure_inside(&inside);
  merge_solve(&inside.part->bounds, measure_inside, &inside);
}

// The derivatives of a part's loss in its two limits. An inner bound that is clipped to a limit
// moves with it, and so adds to that limit's derivatives.
static void measure_part(const Monotone *monotone, const Part *part, Border *border) {
  border->slope[0] = border->slope[1] = border->curvature[0] = border->curvature[1] = 0;
  for (Piece *piece = monotone->pieces + part->first_piece;
       piece < monotone->pieces + part->end_piece; piece++) {
    double bounds[2];
    monotone_bounds(monotone, piece, bounds);
    if (bounds[0] > part->limit[0] && bounds[1] < part->limit[1]) continue;
    measure_piece(monotone, piece, bounds);
    for (int side = 0; side < 2; side++) {
      int bound = piece->segment - 1 + side;
      int limit = bound < 0 || bound == part->bounds.count   ? side
                  : part->bounds.at[bound] <= part->limit[0] ? 0
                  : part->bounds.at[bound] >= part->limit[1] ? 1
                                                             : -1;
      if (limit < 0) continue;
      border->slope[limit] += piece_slope(piece, side, bounds[side]);
      border->curvature[limit] += piece->tails[side].weight;
    }
  }
}

static void measure_chunk(void *context, int chunk) {
  const Monotone *monotone = context;
  for (int k = PARTS_PER_CHUNK * chunk; k < PARTS_PER_CHUNK * (chunk + 1); k++)
    measure_part(monotone, &monotone->parts[k], &monotone->own_borders[k]);
}

static void measure_sections(void *context) {
  const Monotone *monotone = context;
  const MergeBounds *sections = &monotone->sections;
  set_limits(monotone, false);
  parallel_for(monotone->part_count / PARTS_PER_CHUNK, measure_chunk, context);
  gather_borders(monotone);
  zero_doubles(sections->slope, (size_t)sections->count);
  zero_doubles(sections->curvature, (size_t)sections->count);
  for (const Border *at = monotone->borders; at < monotone->borders + monotone->border_count; at++)
    for (int side = 0; side < 2 && at->section >= 0; side++) {
      int bound = at->section - 1 + side;
      if (bound < 0 || bound == sections->count) continue;
      sections->slope[bound] += at->slope[side], sections->curvature[bound] += at->curvature[side];
    }
}

typedef struct {
  const Monotone *monotone;
  Finisher *finish;
  void *context;
} Finishing;

static void finish_task(void *context, int task) {
  const Finishing *finishing = context;
  const Monotone *monotone = finishing->monotone;
  for (int k = monotone->task_start[task]; k < monotone->task_start[task + 1]; k++) {
    Piece *piece = &monotone->pieces[k];
    double bounds[2];
    monotone_bounds(monotone, piece, bounds);
    if (!piece_reaches(piece, bounds)) keep_all(monotone, piece, bounds);
    finishing->finish(finishing->context, piece, bounds);
  }
}

static double total_squares(const Monotone *monotone) {
  double squares = 0;
  for (int k = 0; k < monotone->part_count; k++) monotone->own_borders[k].squares = 0;
  for (int k = 0; k < monotone->piece_count; k++)
    monotone->own_borders[monotone->pieces[k].part].squares += monotone->pieces[k].squares;
  gather_borders(monotone);
  for (int k = 0; k < monotone->border_count; k++) squares += monotone->borders[k].squares;
  return squares;
}

double monotone_solve(Monotone *monotone, Finisher *finish, void *context) {
  set_limits(monotone, true);
  parallel_for(monotone->task_count, begin_task, monotone);
  if (monotone->ties != TIES_PRIMARY) find_block_means(monotone);
  parallel_for(monotone->part_count / PARTS_PER_CHUNK, solve_middle, monotone);
  if (monotone->sections.count) {
    measure_sections(monotone);
    merge_solve(&monotone->sections, measure_sections, monotone);
    set_limits(monotone, false);
  }
  parallel_for(monotone->task_count, finish_task, &(Finishing){monotone, finish, context});
  return total_squares(monotone);
}

static void fill_stored(void *context, Piece *piece, const double bounds[2]) {
  piece_fill(piece, ((const Monotone *)context)->ties, bounds);
}

static void fill_computed(void *context, Piece *piece, const double bounds[2]) {
  const Monotone *monotone = context;
  _Alignas(64) double value[MAX_RUN + LONG_TIE];
  monotone->compute(monotone->context, piece->first, piece->first + piece->run.count, value);
  piece->run.value = value;
  piece_fill(piece, monotone->ties, bounds);
  piece->run.value = NULL;
}

double monotone_fit(Monotone *monotone) {
  return monotone_solve(monotone, monotone->value ? fill_stored : fill_computed, monotone);
}
