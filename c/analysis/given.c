#include "analysis/given.h"

#include <math.h>

double *arrange_start(Arena *arena, const Data *data, const Coordinates *given, int ndim) {
  size_t nobj = (size_t)data->pairs.nobj, size = nobj * (size_t)ndim;
  double *x = arrange_coordinates(arena, data, given, ndim,
                                  data_match(arena, data, &given->labels, given->nobj), true),
         largest = 0;
  if (!x) return NULL;
  for (size_t k = 0; k < size; k++) largest = fmax(largest, fabs(x[k] - x[k / nobj * nobj]));
  if (largest == 0) {
    fail(arena->error, "all its points are the same; spread them out");
    return NULL;
  }
  for (size_t k = 0; k < size; k++) x[k] = ldexp(x[k], -ilogb(largest));
  return x;
}
