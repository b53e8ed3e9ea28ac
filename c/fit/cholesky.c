#include "fit/cholesky.h"

#include <math.h>

#include "base/linalg.h"
#include "kernels/kernels.h"
#include "parallel/parallel.h"

enum { BLOCK = 4, PANEL = 32, LEAST_THREADED = 256 };
#define LEAST_PIVOT 1e-14 // of the diagonal element it came from

static int padded_order(const Cholesky *factor) {
  return (factor->order + PADDING - 1) / PADDING * PADDING;
}

static size_t row_offset(int i) {
  size_t group = (size_t)i / PADDING;
  return (group + 1) * PADDING * (group * PADDING / 2 + (size_t)i % PADDING);
}

double *cholesky_row(const Cholesky *factor, int i) { return factor->lower + row_offset(i); }

void cholesky_merge(const Cholesky *factor, Ranks ranks) {
  ranks_combine(ranks, COMBINE_BITS, factor->lower,
                (size_t)(cholesky_row(factor, factor->order) - factor->lower));
}

void cholesky_link(const Cholesky *factor, Pair pair, double weight) {
  double *row = cholesky_row(factor, pair.i);
  row[pair.j] -= weight;
  row[pair.i] += weight;
  cholesky_row(factor, pair.j)[pair.j] += weight;
}

bool cholesky_init(Cholesky *factor, Arena *arena, int order) {
  factor->order = order;
  factor->lower = arena_aligned(arena, row_offset(padded_order(factor)));
  return factor->lower != NULL;
}

void cholesky_clear(const Cholesky *factor) {
  zero_doubles(factor->lower, row_offset(padded_order(factor)));
}

// Finishes BLOCK rows in BLOCK columns; all columns before are finished. The diagonal keeps
// reciprocals.
static bool finish_block(const Cholesky *factor, int first_row, int first_column) {
  double *rows[BLOCK], known[BLOCK][BLOCK];
  const double *columns[BLOCK];
  for (int k = 0; k < BLOCK; k++) {
    rows[k] = cholesky_row(factor, first_row + k);
    columns[k] = cholesky_row(factor, first_column + k);
  }
  kernel->dots((const double *const *)rows, columns, (size_t)first_column, known);
  for (int c = 0, j = first_column; c < BLOCK; c++, j++)
    for (int r = MAX(0, j - first_row); r < BLOCK; r++) {
      double rest = rows[r][j] - known[r][c];
      for (int k = first_column; k < j; k++) rest -= rows[r][k] * columns[c][k];
      if (first_row + r > j) rows[r][j] = rest * columns[c][j];
      else if (rest > LEAST_PIVOT * rows[r][j]) rows[r][j] = 1 / sqrt(rest);
      else return false;
    }
  return true;
}

typedef struct {
  const Cholesky *factor;
  int first, end; // its columns
} Panel;

static void finish_rows(void *context, int task) {
  const Panel *panel = context;
  int first = panel->end + task * PANEL, end = MIN(first + PANEL, padded_order(panel->factor));
  for (int row = first; row < end; row += BLOCK)
    for (int column = panel->first; column < panel->end; column += BLOCK)
      finish_block(panel->factor, row, column);
}

bool cholesky_factor(Cholesky *factor) {
  int order = padded_order(factor), width = order < LEAST_THREADED ? order : PANEL;
  for (int i = factor->order; i < order; i++) cholesky_row(factor, i)[i] = 1;
  for (int first = 0; first < order; first += width) {
    Panel panel = {factor, first, MIN(first + width, order)};
    for (int row = first; row < panel.end; row += BLOCK)
      for (int column = first; column <= row; column += BLOCK)
        if (!finish_block(factor, row, column)) return false;
    parallel_for((order - panel.end + PANEL - 1) / PANEL, finish_rows, &panel);
  }
  return true;
}

typedef struct {
  const Cholesky *factor;
  double *x;
} Solve;

static void solve_one(void *context, int side) {
  const Solve *solve = context;
  int order = solve->factor->order;
  double *x = solve->x + (size_t)side * (size_t)order;
  for (int i = 0; i < order; i++) {
    const double *row = cholesky_row(solve->factor, i);
    x[i] = (x[i] - kernel->total(x, row, (size_t)i).sum) * row[i];
  }
  for (int i = order - 1; i >= 0; i--) {
    const double *row = cholesky_row(solve->factor, i);
    x[i] *= row[i];
    kernel->add_scaled(x, -x[i], row, (size_t)i);
  }
}

void cholesky_solve(const Cholesky *factor, double *x, int count) {
  Solve solve = {.factor = factor};
  solve.x = x;
  parallel_if(factor->order >= LEAST_THREADED, count, solve_one, &solve);
}
