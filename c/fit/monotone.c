#include "fit/monotone.h"

#include <math.h>
#include <string.h>

#include "core/parallel.h"
#include "fit/ranking.h"

enum { LEAST_TASK = 1 << 14, LEAST_THREADED = 1 << 15 };

// A run, or up to MAX_RUN pairs of a long tie block.
struct Piece {
  size_t first;
  int segment;
  bool is_run;
  Run run;
  Total total;
  double measured[2]; // the cuts at which the tails were taken
  Tail tails[2];
  double squares;
};

static bool add_piece(Monotone *monotone, Arena *arena, size_t first, size_t end, int segment,
                      bool is_run) {
  if (!RESERVE(arena, monotone->pieces, (size_t)monotone->piece_count + 1)) return false;
  Run run = {.count = end - first,
             .value = monotone->value + first,
             .weight = monotone->weight ? monotone->weight + first : NULL,
             .tied = memchr(monotone->tied + first, 1, end - first) ? monotone->tied + first : NULL,
             .break_ties = monotone->ties == TIES_PRIMARY,
             .mean = monotone->fit + first,
             .mass = monotone->weight ? monotone->pool_mass + first : NULL,
             .end = monotone->pool_end + first};
  monotone->pieces[monotone->piece_count++] =
      (Piece){.first = first, .segment = segment, .is_run = is_run, .run = run};
  return true;
}

// Returns the number of segments, or 0.
static int cut_into_pieces(Monotone *monotone, Arena *arena) {
  size_t count = monotone->count, run_start = 0;
  int segments = 0;
  for (size_t first = 0, end; first < count; first = end) {
    end = tie_end(monotone->tied, first, count);
    bool is_long = end - first >= LONG_TIE;
    if (first > run_start && (is_long || first - run_start >= MAX_RUN)) {
      if (!add_piece(monotone, arena, run_start, first, segments++, true)) return 0;
      run_start = first;
    }
    if (!is_long) continue;
    for (size_t part = first; part < end; part += MAX_RUN)
      if (!add_piece(monotone, arena, part, MIN(part + MAX_RUN, end), segments, false)) return 0;
    segments++;
    run_start = end;
  }
  if (run_start < count && !add_piece(monotone, arena, run_start, count, segments++, true))
    return 0;
  return segments;
}

bool monotone_init(Monotone *monotone, Arena *arena) {
  if (monotone->weight) monotone->pool_mass = NEW(arena, double, monotone->count);
  monotone->pool_end = NEW(arena, uint16_t, monotone->count);
  int segments = monotone->pool_end ? cut_into_pieces(monotone, arena) : 0;
  if (!segments) return false;
  monotone->totals = NEW(arena, Total, segments);
  int *start = monotone->task_start = NEW(arena, int, (size_t)monotone->piece_count + 1);
  if (!start) return false;
  for (int piece = 1; piece < monotone->piece_count && monotone->count >= LEAST_THREADED; piece++)
    if (monotone->pieces[piece].first - monotone->pieces[start[monotone->task_count]].first >=
        LEAST_TASK)
      start[++monotone->task_count] = piece;
  start[++monotone->task_count] = monotone->piece_count;
  return cuts_init(&monotone->cuts, arena, segments - 1);
}

#define FAR 1e100 // beyond any value, and finite so that differences stay numbers

static double cut_beside(const Monotone *monotone, const Piece *piece, int side) {
  int cut = piece->segment - 1 + side;
  return cut < 0 ? -FAR : cut == monotone->cuts.count ? FAR : monotone->cuts.at[cut];
}

static double block_mean(const Monotone *monotone, const Piece *piece) {
  Total total = monotone->totals[piece->segment];
  return total.sum / total.weight;
}

static void take_tails(const Monotone *monotone, Piece *piece) {
  const Run *run = &piece->run;
  double low = piece->measured[0] = cut_beside(monotone, piece, 0);
  double high = piece->measured[1] = cut_beside(monotone, piece, 1);
  if (piece->is_run) run_tails(run, low, high, piece->tails);
  else if (run->break_ties)
    kernel->tails(run->value, run->weight, run->count, low, high, piece->tails);
  else {
    double mean = block_mean(monotone, piece), beyond[2] = {low - mean, mean - high};
    for (int side = 0; side < 2; side++) {
      double weight = beyond[side] >= 0 ? piece->total.weight : 0;
      piece->tails[side] = (Tail){weight, weight * beyond[side], fabs(beyond[side])};
    }
  }
}

// Values are read again only if a cut has passed one of them.
static void refresh_task(void *context, int task) {
  const Monotone *monotone = context;
  for (int k = monotone->task_start[task]; k < monotone->task_start[task + 1]; k++) {
    Piece *piece = &monotone->pieces[k];
    if (fabs(cut_beside(monotone, piece, 0) - piece->measured[0]) >= piece->tails[0].gap ||
        fabs(cut_beside(monotone, piece, 1) - piece->measured[1]) >= piece->tails[1].gap)
      take_tails(monotone, piece);
  }
}

static void add_up_tails(Monotone *monotone) {
  Cuts *cuts = &monotone->cuts;
  for (int cut = 0; cut < cuts->count; cut++) cuts->slope[cut] = cuts->curvature[cut] = 0;
  for (const Piece *piece = monotone->pieces; piece < monotone->pieces + monotone->piece_count;
       piece++)
    for (int side = 0; side < 2; side++) {
      int cut = piece->segment - 1 + side;
      if (cut < 0 || cut == cuts->count) continue;
      Tail tail = piece->tails[side];
      double moved = cuts->at[cut] - piece->measured[side];
      cuts->slope[cut] += (side ? -tail.excess : tail.excess) + tail.weight * moved;
      cuts->curvature[cut] += tail.weight;
    }
}

static void measure(void *context) {
  Monotone *monotone = context;
  parallel_for(monotone->task_count, refresh_task, monotone);
  add_up_tails(monotone);
}

static void first_task(void *context, int task) {
  const Monotone *monotone = context;
  Piece *first = &monotone->pieces[monotone->task_start[task]];
  Piece *last = &monotone->pieces[monotone->task_start[task + 1] - 1];
  monotone->produce(monotone->context, first->first, last->first + last->run.count);
  for (Piece *piece = first; piece <= last; piece++) {
    Run *run = &piece->run;
    if (piece->is_run) run_pool(run);
    if (piece->is_run || run->break_ties) take_tails(monotone, piece);
    else {
      piece->total = kernel->total(run->value, run->weight, run->count);
      piece->tails[0].gap = 0; // taken once the whole block's mean is known
    }
  }
}

static void add_up_blocks(Monotone *monotone) {
  memset(monotone->totals, 0, ((size_t)monotone->cuts.count + 1) * sizeof(Total));
  for (const Piece *piece = monotone->pieces; piece < monotone->pieces + monotone->piece_count;
       piece++) {
    monotone->totals[piece->segment].sum += piece->total.sum;
    monotone->totals[piece->segment].weight += piece->total.weight;
  }
}

// The tertiary approach keeps each pair's distance from the mean of its tie block.
static void restore_spread(const Run *run) {
  for (size_t first = 0, end; first < run->count; first = end) {
    Total block = {0, 0};
    end = first;
    do {
      block.sum += weight_at(run->weight, end) * run->value[end];
      block.weight += weight_at(run->weight, end);
    } while (run->tied[++end]);
    if (end - first == 1) continue;
    double shift = run->mean[first] - block.sum / block.weight;
    for (size_t k = first; k < end; k++) run->mean[k] = run->value[k] + shift;
  }
}

static double fill_piece(const Monotone *monotone, const Piece *piece) {
  const Run *run = &piece->run;
  const double *from = run->value;
  double low = cut_beside(monotone, piece, 0), high = cut_beside(monotone, piece, 1), shift = 0;
  if (piece->is_run) {
    run_fill(run, low, high);
    if (run->tied && monotone->ties == TIES_TERTIARY) restore_spread(run);
    from = run->mean, low = -FAR, high = FAR;
  } else if (monotone->ties != TIES_PRIMARY) {
    double mean = block_mean(monotone, piece);
    low = high = MIN(MAX(mean, low), high);
    if (monotone->ties == TIES_TERTIARY) shift = low - mean, low = -FAR, high = FAR;
  }
  return kernel->clip(from, run->weight, run->count, shift, low, high, run->mean);
}

static void fill_task(void *context, int task) {
  const Monotone *monotone = context;
  for (int k = monotone->task_start[task]; k < monotone->task_start[task + 1]; k++)
    monotone->pieces[k].squares = fill_piece(monotone, &monotone->pieces[k]);
}

double monotone_fit(Monotone *monotone) {
  parallel_for(monotone->task_count, first_task, monotone);
  if (monotone->ties == TIES_PRIMARY) add_up_tails(monotone);
  else {
    add_up_blocks(monotone);
    measure(monotone);
  }
  cuts_solve(&monotone->cuts, measure, monotone);
  parallel_for(monotone->task_count, fill_task, monotone);
  double squares = 0;
  for (int k = 0; k < monotone->piece_count; k++) squares += monotone->pieces[k].squares;
  return squares;
}
