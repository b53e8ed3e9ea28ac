#include "read/placing.h"

#include <string.h>
#include <strings.h>

#include "data/metric.h"

// In the data's origin, so that it survives --convert.
#define SCALED_BY "scaled-by"

static const char *const OF_SCALE[] = {"metric", "standardize", "pseudocount"};

static const char *value_in(const Strings *record, const char *name) {
  const char *value = recorded_value(record, name);
  return value && strcmp(value, "none") != 0 ? value : NULL;
}

bool inherit_reading(Settings *settings, const Input *map, Error *error) {
  const Strings *record = &map->result.settings;
  for (size_t k = 0; k < COUNT_OF(OF_SCALE) && settings->metric; k++) {
    const char *value = value_in(record, OF_SCALE[k]);
    if (value && !settings_given(settings, OF_SCALE[k]) &&
        !settings_set(settings, setting_named(OF_SCALE[k]), value, error))
      return false;
  }
  const char *negative = value_in(record, "negative");
  return !negative || settings->metric || settings_given(settings, "negative") ||
         settings_set(settings, setting_named("negative"), negative, error);
}

bool recover_mean_squares(Arena *arena, Result *result) {
  if (!result->eigenvalues || result->mean_squares || !result->pairs_written ||
      (size_t)result->ndat != triangle_size((int)result->nobj))
    return true;
  double *mean = result->mean_squares = NEW(arena, double, result->nobj);
  for (int64_t k = 0; mean && k < result->ndat; k++) {
    double share = result->delta[k] * result->delta[k] / (double)result->nobj;
    mean[result->iind[k] - 1] += share, mean[result->jind[k] - 1] += share;
  }
  return mean;
}

bool hold_features(Arena *arena, Input *input, const Settings *settings, const Input *map) {
  Features *features = &input->features;
  Data *data = &input->data;
  if (!measure_scales_columns(settings)) return true;
  if (!map) return strings_addf(arena, &data->origin, SCALED_BY " all");
  if (!strings_number(arena, &data->labels, features->nobj)) return false;
  features->labels = data->labels;
  const int *position = match_held(arena, &data->labels, &map->coordinates);
  features->held = NEW(arena, bool, features->nobj);
  if (!features->held) return false;
  int held = 0;
  for (int k = 0; k < features->nobj; k++) held += features->held[k] = position[k] >= 0;
  if (!held) features->held = NULL; // the fit will refuse such a map
  return !held || held == map->coordinates.nobj ||
         warnings_add(arena, &data->warnings, "partial_table",
                      "the table has only %d of the map's %d objects, so its columns may be scaled "
                      "otherwise than they were; give them all",
                      held, map->coordinates.nobj);
}

// Spaces and case apart.
static bool same_words(const char *a, const char *b) {
  for (;; a++, b++) {
    a += strspn(a, " "), b += strspn(b, " ");
    if (!*a || strncasecmp(a, b, 1) != 0) return !*a && !*b;
  }
}

static bool check_same(const Data *data, const Input *map, const char *name, Error *error) {
  const char *ours = value_in(&data->origin, name), *theirs = value_in(&map->result.settings, name);
  if (ours && theirs ? same_words(ours, theirs) : ours == theirs) return true;
  return fail_usage(error,
                    "the map of --fix was made %s --%s%s%s, and this data %s%s; measure the new "
                    "objects in the same way",
                    theirs ? "with" : "without", name, theirs ? " " : "",
                    excerpt(theirs ? theirs : "").text, ours ? "with " : "without it",
                    excerpt(ours ? ours : "").text);
}

bool check_same_scale(Arena *arena, Data *data, const Input *map) {
  const Strings *ours = &data->origin, *theirs = &map->result.settings;
  const char *similarity = value_in(theirs, "similarity");
  if (value_in(ours, "metric") && value_in(theirs, "metric"))
    for (size_t k = 0; k < COUNT_OF(OF_SCALE); k++)
      if (!check_same(data, map, OF_SCALE[k], arena->error)) return false;
  if (similarity && value_in(ours, "similarity"))
    return check_same(data, map, "similarity", arena->error);
  if (similarity && !value_in(ours, "metric"))
    return warnings_add(arena, &data->warnings, "map_of_similarities",
                        "the map was made from similarities; if INPUT holds them too, give "
                        "--similarity %s",
                        excerpt(similarity).text);
  return !value_in(ours, SCALED_BY) ||
         warnings_add(arena, &data->warnings, "features_scaled_apart",
                      "this data's features were scaled by all its objects, and the map's by the "
                      "held ones alone; give the table itself with --fix");
}
