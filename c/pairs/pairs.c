#include "pairs/pairs.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

// The largest n whose triangle has at most `count` pairs.
static int objects_within(size_t count) {
  int nobj = (int)((1 + sqrt(1 + 8 * (double)count)) / 2);
  if (triangle_size(nobj) > count) return nobj - 1;
  return triangle_size(nobj + 1) <= count ? nobj + 1 : nobj;
}

bool reserve_values(Arena *arena, PairValues **values, size_t count) {
  double *array = (double *)*values;
  bool reserved = RESERVE(arena, array, count);
  *values = as_values(array);
  return reserved;
}

void abort_unstored(const Pairs *pairs) {
  fprintf(stderr, "smacofss: internal error: this job needs pairs in memory that are %s\n",
          pairs->partial ? "partitioned among ranks; run it on one rank"
                         : "streamed; give it more memory");
  abort();
}

Pair pair_at(const Pairs *pairs, size_t position) {
  if (!is_triangle(pairs)) return pair_after(pairs, position, (Pair){0, 0});
  int j = pairs->nobj - 1 - objects_within(pairs->count - 1 - position);
  return (Pair){j + 1 + (int)(position - triangle_start(pairs->nobj, j)), j};
}

size_t pair_position(const Pairs *pairs, Pair pair) {
  if (is_triangle(pairs)) return triangle_position(pairs->nobj, pair);
  size_t low = 0, high = pairs->count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (pair_key(pairs->list[middle]) < pair_key(pair)) low = middle + 1;
    else high = middle;
  }
  return low < pairs->count && pair_key(pairs->list[low]) == pair_key(pair) ? low : pairs->count;
}

int triangle_objects(size_t count) {
  if (count == 0 || count > triangle_size(MAX_OBJECTS)) return 0;
  int nobj = objects_within(count);
  return triangle_size(nobj) == count ? nobj : 0;
}

static void swap(double *a, double *b) {
  double kept = *a;
  *a = *b;
  *b = kept;
}

// Read backwards, the rows are the dist order of the objects in reverse. Mirroring in the other
// diagonal then turns the objects round again. Both steps are swaps.
void triangle_from_rows(double *values, int nobj) {
  enum { TILE = 32 };
  size_t count = triangle_size(nobj);
  for (size_t k = 0; k < count / 2; k++) swap(&values[k], &values[count - 1 - k]);
  for (int tile = 0; tile < nobj / 2; tile += TILE)
    for (int i = tile + 1; i < nobj - 1 - tile; i++)
      for (int j = tile; j < MIN(tile + TILE, MIN(i, nobj - 1 - i)); j++)
        swap(&values[triangle_position(nobj, (Pair){i, j})],
             &values[triangle_position(nobj, (Pair){nobj - 1 - j, nobj - 1 - i})]);
}

void triangle_renumber(Pairs *pairs, const int *to, uint8_t *moved) {
  Pair first = {0, 0};
  for (size_t start = 0; start < pairs->count; start++) {
    Pair pair = first = pair_after(pairs, start, first);
    double *delta = stored_delta(pairs), carried = delta[start];
    for (size_t at = start; !(moved[at / 8] & 1 << at % 8);) {
      moved[at / 8] |= 1 << at % 8;
      pair = pair_of(to[pair.i], to[pair.j]);
      at = triangle_position(pairs->nobj, pair);
      swap(&carried, &delta[at]);
    }
  }
}
