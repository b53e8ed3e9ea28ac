// Objections to the matrix that a reading gives.
#include <math.h>

#include "read/layout/objections.h"

bool is_asymmetric(const Candidate *candidate) {
  if (candidate->layout.shape != SHAPE_SQUARE || chosen_triangle(candidate->table->reader))
    return false;
  int compared = 0, differing = 0;
  for (int r = 0; r < candidate->count; r++)
    for (int s = 0; s < r; s++) {
      double a = value_at(candidate, r, own_column(candidate, s)),
             b = value_at(candidate, s, own_column(candidate, r));
      compared += fabs(a * b) > 0;
      differing += fabs(a * b) > 0 && disagree(a, b, 0);
    }
  return differing && 2 * differing >= compared;
}

// The diagonal's cells. For a triangle without a diagonal, they are the cells next to it.
typedef struct {
  int zeros;    // or missing
  bool is_true; // all zero; or all the same and the largest, as among similarities
  bool blank_corner;
} DiagonalCells;

static DiagonalCells find_diagonal(const Candidate *candidate) {
  Shape shape = candidate->layout.shape;
  int top = shape == SHAPE_LOWER, count = candidate->count - top, zeros = 0;
  double most = 0, least = INFINITY, first = NAN;
  bool constant = true;
  for (int r = 0; r < candidate->count; r++)
    for (int k = 0; k < CELLS; k++) {
      double value = value_at(candidate, r, k);
      if (value > most) most = value;
      if (value > 0 && value < least) least = value;
    }
  for (int r = top; r < candidate->count; r++) {
    double value =
        value_at(candidate, r, is_ragged_upper(shape) ? 0 : own_column(candidate, r) - top);
    if (isnan(first)) first = value;
    zeros += !(fabs(value) > ROUNDING * most);
    constant &= !disagree(first, value, 0);
  }
  bool largest = constant && first >= most * (1 - ROUNDING) && least < most && count > 2;
  const Parsed *row = candidate->parsed;
  int start = MIN(candidate->start[0], CELLS - 1);
  bool blank_corner =
      isnan(row->value[start]) && !row->is_text[start] && row->numbers > 1 && !isnan(first);
  return (DiagonalCells){zeros, zeros == count || largest, blank_corner};
}

bool has_odd_diagonal(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  DiagonalCells diagonal = find_diagonal(candidate);
  int count = candidate->count - (layout->shape == SHAPE_LOWER);
  // Mostly zeros may be a diagonal or not.
  bool mostly_zeros =
      count > 4 ? 4 * diagonal.zeros > 3 * count : count > 2 && diagonal.zeros == count - 1;
  if (layout->shape == SHAPE_LOWER) return mostly_zeros;
  if (is_shifted(layout->shape)) return diagonal.is_true || mostly_zeros;
  return !diagonal.is_true || (diagonal.blank_corner && !layout->header);
}

bool takes_diagonal_for_values(const Candidate *candidate) {
  Shape shape = candidate->layout.shape;
  return (shape == SHAPE_LOWER || is_shifted(shape)) && find_diagonal(candidate).is_true;
}
