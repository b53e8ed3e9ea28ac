// The pieces of an isotonic regression: a run (pava.h), or up to MAX_RUN pairs of a long tie block.
// A long tie block is never sorted: under the primary approach its fit is its own values, clipped.
#pragma once
#include "monotone/pava.h"
#include "schema/settings.h"

#define FAR 1e100 // beyond any value, and finite so that differences stay numbers

// The values of a long primary tie that its tails are taken from: all, or those near its bounds.
typedef struct {
  size_t count;
  const double *value, *weight;
  bool partial;
  double bounds[2]; // that they are near
  Distant distant;  // the others
} Kept;

typedef struct {
  size_t first;
  int part;    // of the regression
  int segment; // within the part: a run, or a whole tie block
  bool is_run;
  Run run;
  Total total; // of a tie block that is not broken: this piece's,
  double mean; // and the mean of the whole block
  Kept kept;
  double measured[2]; // the bounds at which the tails were taken
  Tail tails[2];
  double squares;
} Piece;

// Fits the piece by itself, from the values of its `run`. `bounds` are its current lower and upper.
// Values that are `fleeting` are not read again, but for a few that it keeps in the fit's memory.
void piece_begin(Piece *piece, const double bounds[2], bool fleeting);

// Whether it has kept the values that these bounds need. If not, it must begin again.
bool piece_reaches(const Piece *piece, const double bounds[2]);

// Brings the tails up to date. Values are read again only if a bound has passed one of them.
void piece_measure(Piece *piece, const double bounds[2]);

// What the piece adds to the slope of the loss in one of its bounds.
static inline double piece_slope(const Piece *piece, int side, double bound) {
  Tail tail = piece->tails[side];
  return (side ? -tail.excess : tail.excess) + tail.weight * (bound - piece->measured[side]);
}

// Writes the fit, and sets `squares` to the sum of weight × fit².
void piece_fill(Piece *piece, Ties ties, const double bounds[2]);

// Sets `squares` alone, for the primary or secondary approach. It overwrites the values kept.
void piece_sum_squares(Piece *piece, const double bounds[2]);
