// The cells of an unfolded table, in parts that each have a transformation: all, or a row each.
#pragma once
#include "fit/problem.h"

typedef struct {
  size_t first, end;
  double mass; // the sum of its weights
  double size; // the root mean square of its dissimilarities, in the problem's units
} CellPart;

typedef struct {
  int nrow, ncol;
  bool by_row;
  bool uniform; // all cells are there, without weights, and no point is held
  // ModelPart by part, and for a transformation in order of delta. `j` is the row; delta has a mean
  // square of 1 in each part, and for an ordinal fit it is a score of the cell's rank.
  Pairs list;
  uint8_t *tied;  // as in SortedPairs, or NULL
  bool near_ties; // rounding seems to have parted ties
  int part_count;
  CellPart *parts;
  double *table; // when uniform: those deltas, as a Rectangle's targets
} Cells;

// `settings` are the analysis's own. Refuses a constant part.
bool cells_init(Cells *cells, Arena *arena, const Problem *problem, const Settings *settings,
                int nrow);

// The sum of weight × a × b, divided by the mass. `weight` may be NULL.
double mean_product(const double *a, const double *b, const double *weight, size_t count,
                    double mass);

// The same over a part, of arrays that hold all cells.
double part_mean(const Cells *cells, const CellPart *part, const double *a, const double *b);
