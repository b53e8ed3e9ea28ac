// Each metric is a preparation of the features, and then a formula of kernels/formula.h. Their
// definitions are SciPy's, but for ruzicka (vegan's jaccard) and gower (Gower 1971, as R's daisy).
#include "data/metric.h"

#include <math.h>

#include "data/scaling.h"
#include "data/standardize.h"
#include "pairs/ties.h"

static double divided(double x, double unit) { return x / unit; }
static double differs(double x, double from) { return x != from; }
static Rescaling by_range(const Statistics *column) {
  return (Rescaling){0, column->most - column->least};
}

static bool to_presence(Arena *arena, Features *features) {
  return change_values(arena, features, differs, 0);
}

static bool to_proportions(Arena *arena, Features *features) {
  (void)arena;
  divide_by_totals(features);
  return true;
}

static bool to_ranges(Arena *arena, Features *features) {
  return rescale_columns(arena, features, by_range);
}

static bool to_unit_length(Arena *arena, Features *features) {
  (void)arena;
  for (int i = 0; i < features->nobj; i++) {
    Profile profile = profile_of(features, i);
    double unit = fmax(unit_of(profile.value, (size_t)profile.count), unit_of(&profile.rest, 1));
    double sum = (features->nfeat - profile.count) * pow(profile.rest / unit, 2);
    for (int k = 0; k < profile.count; k++) sum += pow(profile.value[k] / unit, 2);
    rescale_object(features, i, (Rescaling){0, unit * sqrt(sum)});
  }
  return true;
}

static bool to_centred_unit_length(Arena *arena, Features *features) {
  if (!features_allow_rest(arena, features)) return false;
  for (int i = 0; i < features->nobj; i++)
    rescale_object(features, i, (Rescaling){object_sum(features, i) / features->nfeat, 1});
  return to_unit_length(arena, features);
}

enum {
  HAS_UNIT = 1,      // it is in the features' unit
  ANY_ORIGIN = 2,    // to add a constant to a feature changes nothing
  OF_AMOUNTS = 4,    // no value may be negative
  NOT_EMPTY = 8,     // no object may be all zeros
  NOT_CONSTANT = 16, // nor all the same
  MIXED = 32         // it takes categories and missing cells, and scales each feature
};

typedef struct {
  bool (*prepare)(Arena *arena, Features *features); // or NULL
  Formula formula;
  int traits;
} MetricRow;

static const MetricRow METRICS[] = {
    [METRIC_EUCLIDEAN] = {NULL, ROOT_OF_SQUARES, HAS_UNIT | ANY_ORIGIN},
    [METRIC_CITYBLOCK] = {NULL, CITYBLOCK, HAS_UNIT | ANY_ORIGIN},
    [METRIC_CHEBYSHEV] = {NULL, CHEBYSHEV, HAS_UNIT | ANY_ORIGIN},
    [METRIC_COSINE] = {to_unit_length, HALF_OF_SQUARES, NOT_EMPTY},
    [METRIC_CORRELATION] = {to_centred_unit_length, HALF_OF_SQUARES, NOT_CONSTANT},
    [METRIC_BRAYCURTIS] = {NULL, BRAY_CURTIS, OF_AMOUNTS | NOT_EMPTY},
    [METRIC_JACCARD] = {to_presence, RUZICKA, 0},
    [METRIC_RUZICKA] = {NULL, RUZICKA, OF_AMOUNTS | NOT_EMPTY},
    [METRIC_CANBERRA] = {NULL, CANBERRA, 0},
    [METRIC_HAMMING] = {NULL, HAMMING, ANY_ORIGIN},
    [METRIC_JENSENSHANNON] = {to_proportions, JENSEN_SHANNON, OF_AMOUNTS | NOT_EMPTY},
    [METRIC_GOWER] = {to_ranges, GOWER, ANY_ORIGIN | MIXED},
};

static bool is_unusable(double x, double may_be_missing) {
  return isinf(x) || (isnan(x) && may_be_missing == 0);
}

static bool check_cells(const Features *features, const Settings *settings, Error *error) {
  bool mixed = METRICS[settings->metric].traits & MIXED;
  FoundCell found = find_value(features, is_unusable, mixed && !settings->standardize);
  if (found.object >= 0)
    return fail(
        error,
        "feature %s of %s is missing or infinite; fill it in, or remove the row or the column",
        feature_name(features, found.feature).text, object_label(features, found.object).text);
  return !features->kind || !settings->standardize ||
         fail(error, "--standardize is for numbers, and some columns hold categories; leave it "
                     "out, as gower scales each column itself");
}

static bool is_all(Profile profile, int nfeat, double value) {
  for (int k = 0; k < profile.count; k++)
    if (profile.value[k] != value) return false;
  return profile.count == nfeat || profile.rest == value;
}

static bool check_objects(const Features *features, Metric metric, Error *error) {
  int traits = METRICS[metric].traits;
  ChoiceName name = choice_name("metric", (int)metric);
  if ((traits & OF_AMOUNTS) && !refuse_below(features, 0, "metric", name.text, error)) return false;
  for (int i = 0; i < features->nobj && (traits & (NOT_EMPTY | NOT_CONSTANT)); i++) {
    Profile profile = profile_of(features, i);
    double first = profile.count ? profile.value[0] : profile.rest;
    if (is_all(profile, features->nfeat, traits & NOT_CONSTANT ? first : 0))
      return fail(error,
                  "%s is %s, so --metric %s is undefined for it; remove its row, or, if it is a "
                  "column, name it in --skip-columns",
                  object_label(features, i).text,
                  traits & NOT_CONSTANT ? "constant" : "empty (all zeros)", name.text);
  }
  return true;
}

// The ratio of the features' magnitude to their spread: of the whole table, or of the worst column.
static double offset_ratio(Arena *arena, const Features *features, bool by_column) {
  if (features->start) return 1; // it is full of zeros
  double *spread = NEW(arena, double, features->nfeat), largest = 0, widest = 0, worst = 0;
  if (!spread) return 1;
  const double *first = features->value;
  for (int i = 1; i < features->nobj; i++) {
    const double *x = profile_of(features, i).value;
    for (int k = 0; k < features->nfeat; k++) spread[k] = MAX(fabs(x[k] - first[k]), spread[k]);
  }
  for (int k = 0; k < features->nfeat; k++) {
    largest = MAX(fabs(first[k]), largest), widest = MAX(spread[k], widest);
    if (spread[k] > 0) worst = MAX(fabs(first[k]) / spread[k], worst);
  }
  arena_release(arena, spread);
  return by_column ? worst : largest / widest;
}

enum { MOST_GRID_STEPS = 2000 };

// The tie tolerance for single-precision features on a grid, such as steps of 0.1 cm. The relative
// error of a difference grows with value / step. Values on no such grid have no ties to restore.
static const char *single_tolerance(const Features *features) {
  const double *value = features->value;
  size_t stride = features->start ? 1 : (size_t)features->nfeat;
  double largest = 0, step = INFINITY;
  for (size_t k = stride; k < features_stored(features); k++) {
    double difference = fabs(value[k] - value[k - stride]);
    if (difference > 0) largest = MAX(fabs(value[k]), largest), step = MIN(difference, step);
  }
  double steps = largest / step;
  return steps < 2 || steps > MOST_GRID_STEPS ? "1e-6" : steps < 20 ? "1e-5" : "1e-4";
}

bool measure_scales_columns(const Settings *settings) {
  return (METRICS[settings->metric].traits & MIXED) || standardize_scales_columns(settings);
}

bool measure_prepare(Arena *arena, Features *features, const Settings *settings, Measure *measure) {
  const MetricRow *row = &METRICS[settings->metric];
  if (!check_cells(features, settings, arena->error)) return false;
  // Features in single precision, or far from the origin, split ties by more than the
  // dissimilarities themselves show.
  const char *single = are_single_precision((Ranks){0}, features->value, features_stored(features))
                           ? single_tolerance(features)
                           : NULL;
  double remote = offset_ratio(arena, features, measure_scales_columns(settings));
  if (!standardize(arena, features, settings, row->traits & ANY_ORIGIN) ||
      !check_objects(features, settings->metric, arena->error))
    return false;
  if (settings->standardize) remote = fmax(remote, offset_ratio(arena, features, false));
  double unit = fmax(unit_of(features->value, features_stored(features)),
                     unit_of(features->rest, features->rest ? (size_t)features->nobj : 0));
  *measure = (Measure){features, settings->metric, row->formula, row->traits & HAS_UNIT ? unit : 1,
                       single         ? single
                       : remote > 1e5 ? "1e-6"
                       : remote > 1e3 ? "1e-8"
                                      : NULL};
  return change_values(arena, features, divided, unit) &&
         (!row->prepare || row->prepare(arena, features)) && !failed(arena->error);
}
