#include "data/standardize.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "data/scaling.h"

typedef struct {
  Arena *arena;
  Features *features;
  double pseudocount;
  bool any_origin; // nothing after this step depends on where a feature's zero lies
} Work;

static double shifted_root(double x, double shift) { return sqrt(x + shift); }
static double shifted_log(double x, double shift) { return shift == 1 ? log1p(x) : log(x + shift); }
static double is_above(double x, double least) { return x > least; }
static bool has_no_log(double x, double shift) { return x + shift <= 0; }

static Rescaling by_most(const Statistics *column) { return (Rescaling){0, column->most}; }
static Rescaling by_deviation(const Statistics *column) {
  return (Rescaling){0, column->deviation};
}
static Rescaling to_scores(const Statistics *column) {
  return (Rescaling){column->mean, column->deviation};
}

static bool take_roots(const Work *work) {
  return change_values(work->arena, work->features, shifted_root, 0);
}

static bool take_logs(const Work *work) {
  return change_values(work->arena, work->features, shifted_log, 1);
}

static bool take_presence(const Work *work) {
  return change_values(work->arena, work->features, is_above, 0);
}

static bool take_proportions(const Work *work) {
  divide_by_totals(work->features);
  return true;
}

static bool divide_by_maxima(const Work *work) {
  return rescale_columns(work->arena, work->features, by_most);
}

static bool wisconsin(const Work *work) { return divide_by_maxima(work) && take_proportions(work); }
static bool hellinger(const Work *work) { return take_proportions(work) && take_roots(work); }

static bool take_scores(const Work *work) {
  if (work->features->start && work->any_origin)
    return rescale_columns(work->arena, work->features, by_deviation);
  return features_make_dense(work->arena, work->features) &&
         rescale_columns(work->arena, work->features, to_scores);
}

static bool take_log_ratios(const Work *work) {
  Features *features = work->features;
  FoundCell found = find_value(features, has_no_log, work->pseudocount);
  if (found.object >= 0)
    return fail(work->arena->error,
                "feature %s of %s is %s, which has no logarithm; give --standardize clr a "
                "--pseudocount to add to every value, such as %s",
                feature_name(features, found.feature).text,
                object_label(features, found.object).text, number_text(found.value).text,
                number_text(1 - floor(found.value)).text);
  if (!features_allow_rest(work->arena, features) ||
      !change_values(work->arena, features, shifted_log, work->pseudocount))
    return false;
  for (int i = 0; i < features->nobj; i++)
    rescale_object(features, i, (Rescaling){object_sum(features, i) / features->nfeat, 1});
  return true;
}

typedef struct {
  const char *name;
  bool (*apply)(const Work *work);
  double least; // of the values that it takes
  bool by_column;
} Step;

static const Step STEPS[] = {
    {"sqrt", take_roots, 0, false},
    {"log1p", take_logs, -1 + 0x1p-53, false},
    {"total", take_proportions, 0, false},
    {"max", divide_by_maxima, 0, true},
    {"wisconsin", wisconsin, 0, true},
    {"hellinger", hellinger, 0, false},
    {"presence", take_presence, -INFINITY, false},
    {"zscore", take_scores, -INFINITY, true},
    {"clr", take_log_ratios, -INFINITY, false},
};

// The step that the list starts with, or NULL. Moves on to the next; to NULL after the last.
static const Step *next_step(const char **list) {
  const char *name = *list + strspn(*list, " "), *end = name + strcspn(name, ",");
  *list = *end ? end + 1 : NULL;
  while (end > name && end[-1] == ' ') end--;
  size_t length = (size_t)(end - name);
  for (const Step *step = STEPS; step < STEPS + COUNT_OF(STEPS); step++)
    if (strlen(step->name) == length && strncasecmp(name, step->name, length) == 0) return step;
  return NULL;
}

bool standardize_check(const Settings *settings, Error *error) {
  bool log_ratios = false;
  for (const char *list = settings->standardize; list;) {
    const Step *step = next_step(&list);
    if (!step)
      return fail_usage(error,
                        "--standardize '%s': name steps among sqrt, log1p, total, max, wisconsin, "
                        "hellinger, presence, zscore and clr, with commas between",
                        excerpt(settings->standardize).text);
    log_ratios |= step->apply == take_log_ratios;
  }
  return log_ratios || isnan(settings->pseudocount) ||
         fail_usage(error, "--pseudocount is added before clr; give --standardize clr too");
}

bool standardize_scales_columns(const Settings *settings) {
  for (const char *list = settings->standardize; list;)
    if (next_step(&list)->by_column) return true;
  return false;
}

bool standardize(Arena *arena, Features *features, const Settings *settings, bool any_origin) {
  Work work = {arena, features, isnan(settings->pseudocount) ? 0 : settings->pseudocount, false};
  for (const char *list = settings->standardize; list;) {
    const Step *step = next_step(&list);
    work.any_origin = any_origin && !list;
    if (!refuse_below(features, step->least, "standardize", step->name, arena->error) ||
        !step->apply(&work))
      return false;
  }
  return true;
}
