// The reduction goes from the last row up. Memory bandwidth limits its speed, so one pass both
// applies a reflection and takes the product that the next one needs.
#include "fit/spectrum.h"

#include <float.h>
#include <math.h>

#include "base/linalg.h"
#include "kernels/kernels.h"
#include "parallel/parallel.h"

enum { BLOCK = 4, MOST_CHUNKS = 32 };

// A reflection is I - v v', and subtracts v w' + w v' from the matrix. The vectors end in zeros.
typedef struct {
  const Cholesky *matrix;
  int rows, chunks; // the rows still to be reduced, and the tasks that share them
  size_t stride;
  double *v, *w; // of the reflection that is still to be applied
  double *next;  // the v of the one after it
  double *parts; // [chunks][stride]: each task's part of A × next
} Householder;

// Chunks have equal areas.
static int first_row(const Householder *householder, int chunk) {
  int blocks = (householder->rows + BLOCK - 1) / BLOCK;
  return BLOCK * (int)(blocks * sqrt((double)chunk / householder->chunks));
}

static void reflect_block(const Householder *householder, int first, double *product) {
  const double *v = householder->v, *w = householder->w, *next = householder->next;
  double *rows[BLOCK];
  for (int r = 0; r < BLOCK; r++) rows[r] = cholesky_row(householder->matrix, first + r);
  kernel->reflect(rows, (size_t)first, v, w, next, product);
  for (int i = first; i < first + BLOCK; i++)
    for (int j = first; j <= i; j++) {
      double value = rows[i - first][j] -= v[i] * w[j] + w[i] * v[j];
      product[i] += value * next[j];
      if (j < i) product[j] += value * next[i];
    }
}

// Every other pass goes backwards, and so begins with what is still in the cache.
static void reflect_chunk(void *context, int task) {
  const Householder *householder = context;
  int chunk = householder->rows % 2 ? task : householder->chunks - 1 - task;
  int end = first_row(householder, chunk + 1);
  double *product = householder->parts + (size_t)chunk * householder->stride;
  zero_doubles(product, (size_t)end);
  for (int row = first_row(householder, chunk); row < end; row += BLOCK)
    reflect_block(householder, row, product);
}

// Finds the reflection that clears row k, but for its diagonal and the element before that.
static void clear_row(Householder *householder, size_t k, double *diagonal, double *off) {
  const double *v = householder->v, *w = householder->w,
               *row = cholesky_row(householder->matrix, (int)k);
  double *next = householder->next;
  for (size_t j = 0; j <= k; j++) next[j] = row[j] - (v[k] * w[j] + w[k] * v[j]);
  diagonal[k] = next[k];
  zero_doubles(next + k, householder->stride - k);
  if (!k) return;
  double length = sqrt(dot(next, next, k));
  off[k - 1] = -copysign(length, next[k - 1]);
  next[k - 1] -= off[k - 1];
  scale_by(next, length < 1e-140 ? 0 : sqrt(2 / dot(next, next, k)), k);
}

static int chunks_for(size_t rows) { return MIN(MOST_CHUNKS, chunk_count(rows * rows / 8)); }

static void reflect(Householder *householder, size_t rows) {
  householder->rows = (int)rows;
  householder->chunks = chunks_for(rows);
  parallel_for(householder->chunks, reflect_chunk, householder);
  double *v = householder->next, *w = householder->w;
  zero_doubles(w, householder->stride);
  for (int chunk = 0; chunk < householder->chunks; chunk++)
    kernel->add_scaled(w, 1, householder->parts + (size_t)chunk * householder->stride,
                       MIN(rows, (size_t)first_row(householder, chunk + 1)));
  add_scaled(w, -dot(w, v, rows) / 2, v, rows);
  householder->next = householder->v, householder->v = v;
}

// Returns the subdiagonal. Row k of the matrix keeps the v of the reflection that cleared it.
static double *reduce(const Cholesky *matrix, Arena *arena, const Observer *observer,
                      double *diagonal) {
  size_t n = (size_t)matrix->order, stride = (n / PADDING + 1) * PADDING;
  double *off = arena_aligned(arena, (4 + (size_t)chunks_for(n)) * stride);
  if (!off) return NULL;
  Householder householder = {matrix,
                             .stride = stride,
                             .v = off + stride,
                             .w = off + 2 * stride,
                             .next = off + 3 * stride,
                             .parts = off + 4 * stride};
  for (size_t k = n; k--;) {
    if (observer) observe_work(observer, "finding all eigenvalues");
    if (observer && should_abandon(observer)) return NULL;
    clear_row(&householder, k, diagonal, off);
    reflect(&householder, k);
    copy_doubles(cholesky_row(matrix, (int)k), householder.v, k);
  }
  return off;
}

bool spectrum_of(const Cholesky *matrix, Arena *arena, const Observer *observer, double *values) {
  size_t n = (size_t)matrix->order;
  double *off = reduce(matrix, arena, observer, values);
  if (!off) return false;
  double size = sqrt(dot(values, values, n) + 2 * dot(off, off, n));
  tridiagonal_eigen(values, off, n, DBL_EPSILON / 4 * size, NULL, 0);
  return true;
}

bool spectrum_leading(const Cholesky *matrix, Arena *arena, int wanted, double *values,
                      double *vectors) {
  size_t n = (size_t)matrix->order;
  double diagonal[SMALL_ORDER], *off = reduce(matrix, arena, NULL, diagonal);
  if (!off || !tridiagonal_leading(diagonal, off, matrix->order, wanted, values, vectors))
    return false;
  for (size_t k = 1; k < n; k++) {
    const double *v = cholesky_row(matrix, (int)k);
    for (double *z = vectors; z < vectors + (size_t)wanted * n; z += n)
      add_scaled(z, -dot(z, v, k), v, k);
  }
  return true;
}
