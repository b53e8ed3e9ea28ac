#include "core/metric.h"

#include <math.h>

#include "core/linalg.h"
#include "core/parallel.h"
#include "core/ties.h"

// A tile's features are read once for a whole band of objects.
enum { BAND = 8, TILE = 128 };

typedef struct {
  const Coordinates *features;
  Metric metric;
  double unit; // the features have been divided by it
  double *delta;
} Measuring;

typedef struct {
  double over[TILE], under[TILE];
} Fraction;

static void accumulate(Fraction *restrict sums, Metric metric, double a, const double *restrict b,
                       int count) {
  if (metric == METRIC_CITYBLOCK)
    for (int k = 0; k < count; k++) sums->over[k] += fabs(a - b[k]);
  else if (metric == METRIC_BRAYCURTIS)
    for (int k = 0; k < count; k++)
      sums->over[k] += fabs(a - b[k]), sums->under[k] += fabs(a + b[k]);
  else if (metric == METRIC_JACCARD)
    for (int k = 0; k < count; k++)
      sums->over[k] += fabs(a - b[k]), sums->under[k] += a + b[k] - a * b[k];
  else
    for (int k = 0; k < count; k++) sums->over[k] += (a - b[k]) * (a - b[k]);
}

static double conclude(const Measuring *measuring, double over, double under) {
  switch (measuring->metric) {
  case METRIC_EUCLIDEAN: return measuring->unit * sqrt(over);
  case METRIC_CITYBLOCK: return measuring->unit * over;
  case METRIC_COSINE:
  case METRIC_CORRELATION: return over / 2; // of unit vectors; equal ones give exactly 0
  default: return over == 0 ? 0 : over / under;
  }
}

static void measure_band(void *context, int band) {
  const Measuring *measuring = context;
  const Coordinates *features = measuring->features;
  int nobj = features->nobj, first = band * BAND, rows = MIN(BAND, nobj - first);
  for (int tile = first + 1; tile < nobj; tile += TILE) {
    Fraction sums[BAND] = {0};
    int count = MIN(TILE, nobj - tile);
    for (size_t dim = 0; dim < (size_t)features->ndim; dim++) {
      const double *x = features->x + dim * (size_t)nobj;
      for (int r = 0; r < rows; r++)
        accumulate(&sums[r], measuring->metric, x[first + r], x + tile, count);
    }
    for (int r = 0; r < rows; r++)
      for (int k = MAX(0, first + r + 1 - tile); k < count; k++)
        measuring->delta[triangle_position(nobj, (Pair){tile + k, first + r})] =
            conclude(measuring, sums[r].over[k], sums[r].under[k]);
  }
}

// Makes the object's features what the metric compares. False when the metric is undefined for it.
static bool prepare_object(double *x, size_t step, size_t end, Metric metric) {
  double mean = 0, squares = 0, origin = metric == METRIC_CORRELATION ? x[0] : 0;
  bool varies = false;
  for (size_t k = 0; k < end; k += step) varies |= x[k] != origin, mean += x[k];
  if (metric == METRIC_JACCARD)
    for (size_t k = 0; k < end; k += step) x[k] = x[k] != 0;
  if (metric != METRIC_COSINE && metric != METRIC_CORRELATION)
    return varies || metric != METRIC_BRAYCURTIS;
  mean = metric == METRIC_CORRELATION ? mean * (double)step / (double)end : 0;
  for (size_t k = 0; k < end; k += step) squares += (x[k] - mean) * (x[k] - mean);
  for (size_t k = 0; k < end; k += step) x[k] = (x[k] - mean) / sqrt(squares);
  return varies && squares > 0;
}

// Features in single precision, or far from the origin, part ties by more than the dissimilarities
// themselves show. The data carries that as a setting, so that it survives --convert.
static bool note_rounding(const Coordinates *features, double largest, Data *data, Error *error) {
  size_t nobj = (size_t)features->nobj, size = nobj * (size_t)features->ndim;
  double spread = 0;
  for (const double *x = features->x; x < features->x + size; x += nobj)
    for (size_t i = 1; i < nobj; i++) spread = MAX(spread, fabs(x[i] - x[0]));
  const char *tolerance = are_single_precision(features->x, size) || largest > 1e5 * spread ? "1e-6"
                          : largest > 1e3 * spread                                          ? "1e-8"
                                                                                            : NULL;
  return !tolerance || settings_set_stored(&data->stored, "tie-tolerance", tolerance, error);
}

bool measure_features(Arena *arena, Coordinates *features, Metric metric, Data *data) {
  size_t nobj = (size_t)features->nobj, size = nobj * (size_t)features->ndim;
  double largest = 0x1p-1000;
  if (!strings_number(arena, &data->labels, features->nobj)) return false;
  for (size_t k = 0; k < size; k++) {
    if (!isfinite(features->x[k]))
      return fail(
          arena->error,
          "feature %zu of %s is missing or infinite; fill it in, or remove the row or the column",
          k / nobj + 1, data->labels.items[k % nobj]);
    largest = MAX(largest, fabs(features->x[k]));
  }
  if (!note_rounding(features, largest, data, arena->error)) return false;
  Measuring measuring = {features, metric, ldexp(1, ilogb(largest)), NULL};
  scale_by(features->x, 1 / measuring.unit, size);
  for (size_t i = 0; i < nobj; i++)
    if (!prepare_object(features->x + i, nobj, size, metric))
      return fail(arena->error, "%s is %s, so --metric %s is undefined for it; remove its row",
                  data->labels.items[i],
                  metric == METRIC_CORRELATION ? "constant" : "empty (all zeros)",
                  choice_name("metric", (int)metric).text);
  data->pairs = (Pairs){.nobj = features->nobj, .count = triangle_size(features->nobj)};
  measuring.delta = data->pairs.delta = NEW(arena, double, data->pairs.count);
  if (measuring.delta) parallel_for((features->nobj + BAND - 1) / BAND, measure_band, &measuring);
  return measuring.delta != NULL;
}
