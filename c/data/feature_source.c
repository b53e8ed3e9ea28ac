#include "data/feature_source.h"

#include "data/gower_gaps.h"
#include "parallel/parallel.h"

enum { STRIP_COLUMNS = 2048 };
#define SAFE_UNIT 1e290 // below it no sum over the features overflows

typedef struct {
  const Measure *measure;
  Range rows;
  double *delta; // from the first of those rows on
} Filling;

static void fill_strip(void *context, int strip) {
  const Filling *filling = context;
  int nobj = filling->measure->features->nobj,
      left = filling->rows.first + 1 + strip * STRIP_COLUMNS;
  measure_rows(filling->measure, filling->rows, (Range){left, MIN(STRIP_COLUMNS, nobj - left)},
               filling->delta);
}

// NOLINTBEGIN(readability-non-const-parameter): the signatures are those of PairSourceKind
static void fill_rows(const PairSource *pair_source, int first, int end, double *delta,
                      double *weight) {
  Filling filling = {pair_source->origin, {first, end - first}, delta};
  (void)weight;
  parallel_for((pair_source->nobj - first - 2) / STRIP_COLUMNS + 1, fill_strip, &filling);
}

static void measure_list(const PairSource *pair_source, const Pair *list, size_t count,
                         double *delta, double *weight) {
  (void)weight;
  for (size_t k = 0; k < count; k++) delta[k] = measure_pair(pair_source->origin, list[k]);
}
// NOLINTEND(readability-non-const-parameter)

static void release_features(const PairSource *pair_source, Arena *arena) {
  features_release(arena, (Features *)((const Measure *)pair_source->origin)->features);
}

static const PairSourceKind MEASURED = {fill_rows, measure_list, release_features};

bool feature_source(Arena *arena, const Measure *measure, Pairs *pairs) {
  const Features *features = measure->features;
  Measure *kept = NEW(arena, Measure, 1);
  if (!kept) return false;
  *kept = *measure;
  PairSource pair_source = {.kind = &MEASURED,
                            .origin = kept,
                            .nobj = features->nobj,
                            .bytes =
                                (double)features_stored(features) * (features->start ? 12 : 8)};
  pair_source.known_valid = measure->unit < SAFE_UNIT &&
                            (measure->metric != METRIC_GOWER ||
                             count_gower_gaps(measure, NULL, &pair_source.missing, arena->error));
  return !failed(arena->error) && pairs_from_source(arena, pair_source, pairs);
}

const Measure *measure_behind(const Pairs *pairs) {
  const PairSource *pair_source = pairs->pair_source;
  return pair_source && pair_source->kind == &MEASURED && !pair_source->change_count
             ? pair_source->origin
             : NULL;
}
