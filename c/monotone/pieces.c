#include "monotone/pieces.h"

#include <math.h>

static void take_tails(Piece *piece, const double bounds[2]) {
  const Run *run = &piece->run;
  double low = piece->measured[0] = bounds[0], high = piece->measured[1] = bounds[1];
  if (piece->is_run) run_tails(run, low, high, piece->tails);
  else if (run->break_ties)
    kernel->tails(run->value, run->weight, run->count, low, high, piece->tails);
  else {
    double beyond[2] = {low - piece->mean, piece->mean - high};
    for (int side = 0; side < 2; side++) {
      double weight = beyond[side] >= 0 ? piece->total.weight : 0;
      piece->tails[side] = (Tail){weight, weight * beyond[side], fabs(beyond[side])};
    }
  }
}

void piece_begin(Piece *piece, const double bounds[2]) {
  Run *run = &piece->run;
  piece->tails[0].gap = 0;
  if (piece->is_run) run_pava(run);
  else if (run->break_ties) take_tails(piece, bounds); // while its values are in the cache
  else piece->total = kernel->total(run->value, run->weight, run->count);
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
