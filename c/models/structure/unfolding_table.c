#include "base/linalg.h"
#include "models/structure/unfolding.h"

enum { LEAST_ROWS = 8 * PADDING }; // of a chunk

struct TablePass {
  Rectangle table;
  int chunks;
  size_t room;  // of each chunk's work
  double *work; // [chunks][room]
  double stress[MOST_THREADS];
};

TablePass *table_pass_new(const Cells *cells, Arena *arena, int ndim) {
  TablePass *pass = NEW(arena, TablePass, 1);
  if (!pass) return NULL;
  pass->table = (Rectangle){cells->table, (size_t)cells->nrow, (size_t)cells->ncol, .ndim = ndim};
  pass->chunks = MIN(chunk_count(cells->list.count), cells->nrow / LEAST_ROWS + 1);
  pass->room = rectangle_work(&pass->table);
  pass->work = arena_aligned(arena, (size_t)pass->chunks * pass->room);
  return pass->work ? pass : NULL;
}

static size_t first_row(const TablePass *pass, int chunk) {
  size_t nrow = pass->table.nrow;
  return chunk == pass->chunks ? nrow : chunk_start(nrow, pass->chunks, chunk) / PADDING * PADDING;
}

static void run_chunk(void *context, int chunk) {
  TablePass *pass = context;
  pass->stress[chunk] =
      kernel->rectangle(&pass->table, first_row(pass, chunk), first_row(pass, chunk + 1),
                        pass->work + (size_t)chunk * pass->room);
}

double table_pass(TablePass *pass, const double *x, double *factor, double *neg_grad) {
  Rectangle *table = &pass->table;
  size_t p = (size_t)table->ndim, count = table->ncol * p;
  table->x = x, table->factor = factor, table->neg_grad = neg_grad;
  parallel_for(pass->chunks, run_chunk, pass);
  for (size_t chunk = 1; chunk < (size_t)pass->chunks; chunk++)
    add_scaled(pass->work, 1, pass->work + chunk * pass->room, count);
  for (size_t dim = 0; dim < p; dim++)
    for (size_t column = 0; column < table->ncol; column++)
      neg_grad[dim * (table->nrow + table->ncol) + table->nrow + column] =
          pass->work[column * p + dim];
  return kernel->total(pass->stress, NULL, (size_t)pass->chunks).sum;
}
