#include "analysis/analysis.h"

#include <math.h>

static bool check_dimensions(const Data *data, const Settings *settings, Error *error) {
  int nobj = data->pairs.nobj;
  bool typed = settings_given(settings, "ndim") && !settings_given(&data->stored, "ndim");
  return settings->ndim < nobj ||
         (typed ? fail_usage : fail)(
             error, "ndim is %d, but %d objects span at most n - 1 = %d; give a smaller --ndim",
             settings->ndim, nobj, nobj - 1);
}

// Each of its iterations costs n³, and it needs thousands.
static bool check_full_start(Arena *arena, Data *data, const Settings *settings) {
  enum { SLOW_FROM = 300, MOST = 1000 };
  int nobj = data->pairs.nobj;
  if (settings->init != INIT_FULL || nobj < SLOW_FROM) return true;
  if (nobj > MOST)
    return fail(
        arena->error,
        "--init full is impractical for %d objects, since each iteration costs n^3; its limit "
        "is %d. Choose another --init",
        nobj, MOST);
  return strings_addf(arena, &data->warnings,
                      "--init full may take minutes for %d objects, since each iteration "
                      "costs n^3; other starts are far quicker",
                      nobj);
}

// In the order of the data's objects, and at a size whose squares are safe.
static double *arrange_start(Arena *arena, const Data *data, const Coordinates *given, int ndim) {
  size_t nobj = (size_t)data->pairs.nobj;
  if (given->ndim != ndim) {
    fail(arena->error, "it has %d dimensions and ndim is %d; give --ndim %d", given->ndim, ndim,
         given->ndim);
    return NULL;
  }
  const int *position = data_match(arena, data, &given->labels, given->nobj);
  double *x = NEW(arena, double, nobj *(size_t)ndim), largest = 0;
  if (!position || !x) return NULL;
  for (size_t dim = 0; dim < (size_t)ndim; dim++)
    for (size_t i = 0; i < nobj; i++) {
      double value =
          position[i] < 0 ? NAN : given->x[dim * (size_t)given->nobj + (size_t)position[i]];
      if (!isfinite(value))
        fail(arena->error, "it has no finite coordinates for %s; give them for every object",
             data->labels.items[i]);
      x[dim * nobj + i] = value;
      largest = fmax(largest, fabs(value - x[dim * nobj]));
    }
  if (largest == 0) fail(arena->error, "all its points are the same; spread them out");
  if (failed(arena->error)) return NULL;
  for (size_t k = 0; k < nobj * (size_t)ndim; k++) x[k] = ldexp(x[k], -ilogb(largest));
  return x;
}

bool analysis_init(Analysis *analysis, Arena *arena, Data *data, const Settings *settings,
                   const Coordinates *given, const Observer *observer) {
  *analysis = (Analysis){.arena = arena, .settings = settings, .data = data};
  if (!check_dimensions(data, settings, arena->error) || !check_full_start(arena, data, settings))
    return false;
  const double *start = given ? arrange_start(arena, data, given, settings->ndim) : NULL;
  if (given && !start) return fail_at(arena->error, "%s", settings->xinit);
  if (data->pairs.weight && !settings_given(settings, "weighted"))
    strings_addf(arena, &data->warnings,
                 "the data has weights that go unused; give --weighted to use them");
  if (!data->pairs.weight && settings->weighted && isnan(settings->weight_power))
    strings_addf(arena, &data->warnings,
                 "the data has no weights, so all are 1; see --weights and --weight-power");
  return problem_init(&analysis->problem, arena, data, settings) &&
         search_init(&analysis->search, arena, &analysis->problem, start, observer);
}
