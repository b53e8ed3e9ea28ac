#include "monotone/pieces.h"

#include <math.h>

// As a share of a bound. After a fit's first iterations, few bounds move further.
#define MARGIN 0.02

static void take_tails(Piece *piece, const double bounds[2]) {
  const Run *run = &piece->run;
  double low = piece->measured[0] = bounds[0], high = piece->measured[1] = bounds[1];
  if (piece->is_run) run_tails(run, low, high, piece->tails);
  else if (run->break_ties) {
    const Kept *kept = &piece->kept;
    kernel->tails(kept->value, kept->weight, kept->count, low, high, piece->tails);
    for (int side = 0; side < 2 && kept->partial; side++) {
      Tail distant = kept->distant.tails[side];
      double moved = side ? kept->bounds[1] - high : low - kept->bounds[0];
      piece->tails[side].weight += distant.weight;
      piece->tails[side].excess += distant.excess + distant.weight * moved;
    }
  } else {
    double beyond[2] = {low - piece->mean, piece->mean - high};
    for (int side = 0; side < 2; side++) {
      double weight = beyond[side] >= 0 ? piece->total.weight : 0;
      piece->tails[side] = (Tail){weight, weight * beyond[side], fabs(beyond[side])};
    }
  }
}

void piece_begin(Piece *piece, const double bounds[2], bool fleeting) {
  Run *run = &piece->run;
  Kept *kept = &piece->kept;
  piece->tails[0].gap = 0;
  if (piece->is_run) run_pava(run);
  else if (!run->break_ties) piece->total = kernel->total(run->value, run->weight, run->count);
  else {
    *kept = (Kept){run->count, run->value, run->weight, fleeting, .bounds = {bounds[0], bounds[1]}};
    if (fleeting) {
      kept->count = kernel->keep_near(run->value, run->weight, run->count, bounds, MARGIN,
                                      run->mean, run->mass, &kept->distant);
      kept->value = run->mean, kept->weight = run->mass;
    }
    take_tails(piece, bounds); // while its values are in the cache
  }
}

bool piece_reaches(const Piece *piece, const double bounds[2]) {
  const double *near = piece->kept.bounds;
  return !piece->kept.partial || (fabs(bounds[0] - near[0]) < MARGIN * fabs(near[0]) &&
                                  fabs(bounds[1] - near[1]) < MARGIN * fabs(near[1]));
}

void piece_measure(Piece *piece, const double bounds[2]) {
  if (fabs(bounds[0] - piece->measured[0]) >= piece->tails[0].gap ||
      fabs(bounds[1] - piece->measured[1]) >= piece->tails[1].gap)
    take_tails(piece, bounds);
}

// The tertiary approach keeps each pair's deviation from the mean of its tie block.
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

void piece_fill(Piece *piece, Ties ties, const double bounds[2]) {
  const Run *run = &piece->run;
  const double *from = run->value;
  double low = bounds[0], high = bounds[1], shift = 0;
  if (piece->is_run) {
    run_fill(run, low, high);
    if (run->tied && ties == TIES_TERTIARY) restore_spread(run);
    from = run->mean, low = -FAR, high = FAR;
  } else if (ties != TIES_PRIMARY) {
    low = high = MIN(MAX(piece->mean, low), high);
    if (ties == TIES_TERTIARY) shift = low - piece->mean, low = -FAR, high = FAR;
  }
  piece->squares = kernel->clip(from, run->weight, run->count, shift, low, high, run->mean);
}

void piece_sum_squares(Piece *piece, const double bounds[2]) {
  const Run *run = &piece->run;
  const Kept *kept = &piece->kept;
  double low = bounds[0], high = bounds[1], level = MIN(MAX(piece->mean, low), high);
  if (piece->is_run) piece->squares = run_squares(run, low, high);
  else if (!run->break_ties) piece->squares = piece->total.weight * level * level;
  else
    piece->squares = kernel->clip(kept->value, kept->weight, kept->count, 0, low, high, run->mean) +
                     kept->distant.squares + kept->distant.tails[0].weight * low * low +
                     kept->distant.tails[1].weight * high * high;
}
