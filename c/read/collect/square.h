// Folds a square matrix, row by row, into a triangle; and the checks of symmetry and of the
// diagonal that every layout shares.
#pragma once
#include "pairs/source.h"
#include "read/collect/reader.h"

typedef struct {
  size_t count;
  double sum, worst;
  int worst_object;
} Diagonal;

void diagonal_add(Diagonal *diagonal, int object, double value);

// Once the pairs are in: refuses similarities, and warns of any other diagonal that is not zero.
bool diagonal_check(const Diagonal *diagonal, Reader *reader);

// Whether two values differ by more than rounding. `largest` is the size of the data.
bool disagree(double a, double b, double largest);
bool must_refuse(const Reader *reader, double a, double b, double largest);
// The lowest value that is no fault: a negative of rounding size, or any among similarities.
double least_value(const Reader *reader, double largest);
// Their mean, in which a negative of rounding size is 0; or one below `least`, to be reported.
double fold_values(double a, double b, double least);

// The value of a pair in a square matrix. `any_sign` says that negatives are no fault.
double fold_sides(double upper, double lower, bool any_sign);

typedef struct {
  bool found;
  Pair pair;
  double upper, lower;
} Sides;

typedef struct {
  size_t zeros, others; // of the values present
} Side;

typedef struct {
  Reader *reader;
  int nobj, rows;
  bool transposed;  // the rows are the matrix's columns
  bool is_triangle; // the layout itself has one side only
  bool shuffled;    // rows have come in another order than the columns
  int *row_of;      // per column: 1 + the position of its row, or 0 before that comes
  double *gaps;     // a row of NaN, read in place of the side that --triangle ignores
  double largest;
  Diagonal diagonal;
  Side upper, lower;
  size_t one_sided;      // pairs, other than zeros, that are missing on one side only
  Sides conflict;        // the first
  Sides lowest, highest; // of the pairs with a negative side
} Square;

// `object` is the row's own column. The triangle is in the order of the columns until the end.
bool square_add_row(Square *square, int object, const double *values);
bool square_has_row(const Square *square, int object);

// The same for the next row of a matrix that is not stored. `above` has what its column holds
// above the diagonal, or NaN if that side does not count, and is overwritten.
bool square_check_row(Square *square, const double *values, double *above);

// Whether --triangle leaves that side of the rows to be read.
bool square_reads(const Square *square, Triangle side);

bool square_finish(Square *square);

// The one change that it makes to good data: where a side holds only zeros, it does not count.
void square_undo_halving(Pairs *pairs);
bool is_only_halving_undone(const PairSource *pair_source);

// Every reader of a matrix says whether it found values on the side that --triangle chose, if any.
bool check_side(Reader *reader, bool has_values);

// The label, or the number if there is none yet.
Excerpt object_name(const Data *data, int object);
