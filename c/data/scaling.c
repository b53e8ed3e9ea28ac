#include "data/scaling.h"

#include <math.h>

#include "base/number.h"

#define HEADROOM 0x1p32 // values divided by it lose no digit, and their sum stays finite

double unit_of(const double *values, size_t count) {
  double largest = 0x1p-1000;
  for (size_t k = 0; k < count; k++) largest = MAX(fabs(values[k]), largest);
  return ldexp(1, ilogb(largest));
}

static bool is_held(const Features *features, int object) {
  return !features->held || features->held[object];
}

static void take_extremes(Statistics *column, double value) {
  column->least = MIN(value, column->least), column->most = MAX(value, column->most);
}

// Deviations are summed in the unit of the column's range, so that their squares stay finite.
static void find_deviations(const Features *features, Statistics *columns, const int *stored,
                            int held) {
  for (int i = 0; i < features->nobj; i++) {
    Profile profile = profile_of(features, i);
    for (int k = 0; k < profile.count && is_held(features, i); k++) {
      Statistics *column = &columns[column_at(profile, k)];
      double scaled = (profile.value[k] - column->mean) / (column->most - column->least);
      if (!isnan(scaled)) column->deviation += scaled * scaled;
    }
  }
  for (int k = 0; k < features->nfeat; k++) {
    Statistics *column = &columns[k];
    double range = column->most - column->least, zero = column->mean / range;
    double squares = column->deviation + (held - stored[k]) * zero * zero;
    column->deviation = range > 0 ? range * sqrt(squares / (column->count - 1)) : 0;
  }
}

Statistics *column_statistics(Arena *arena, Features *features) {
  if (features->rest && !features_make_dense(arena, features)) return NULL;
  Statistics *columns = NEW(arena, Statistics, features->nfeat);
  int *stored = NEW(arena, int, features->nfeat), held = 0;
  if (!stored) return NULL;
  for (int k = 0; k < features->nfeat; k++)
    columns[k] = (Statistics){.least = INFINITY, .most = -INFINITY};
  for (int i = 0; i < features->nobj; i++) {
    if (!is_held(features, i)) continue;
    Profile profile = profile_of(features, i);
    held++;
    for (int k = 0; k < profile.count; k++) {
      Statistics *column = &columns[column_at(profile, k)];
      stored[column_at(profile, k)]++;
      if (isnan(profile.value[k])) continue;
      take_extremes(column, profile.value[k]);
      column->mean += profile.value[k] / HEADROOM;
      column->count++;
    }
  }
  for (int k = 0; k < features->nfeat; k++) {
    if (stored[k] < held) take_extremes(&columns[k], 0);
    columns[k].count += held - stored[k];
    columns[k].mean = columns[k].mean / MAX(columns[k].count, 1) * HEADROOM;
  }
  find_deviations(features, columns, stored, held);
  arena_release(arena, stored);
  return columns;
}

static double rescaled(double value, Rescaling rescaling) {
  return rescaling.unit > 0 ? (value - rescaling.origin) / rescaling.unit : 0 * value;
}

bool rescale_columns(Arena *arena, Features *features, RescalingRule *rule) {
  Statistics *columns = column_statistics(arena, features);
  if (!columns) return false;
  for (int i = 0; i < features->nobj; i++) {
    Profile profile = profile_of(features, i);
    for (int k = 0; k < profile.count; k++) {
      int column = column_at(profile, k);
      if (!features->kind || features->kind[column] == FEATURE_NUMBER)
        profile.value[k] = rescaled(profile.value[k], rule(&columns[column]));
    }
  }
  arena_release(arena, columns);
  return true;
}

void rescale_object(Features *features, int object, Rescaling rescaling) {
  Profile profile = profile_of(features, object);
  for (int k = 0; k < profile.count; k++) profile.value[k] = rescaled(profile.value[k], rescaling);
  if (features->rest) features->rest[object] = rescaled(profile.rest, rescaling);
}

double object_sum(const Features *features, int object) {
  Profile profile = profile_of(features, object);
  double sum = 0;
  for (int k = 0; k < profile.count; k++) sum += profile.value[k];
  return sum + (features->nfeat - profile.count) * profile.rest;
}

void divide_by_totals(Features *features) {
  for (int i = 0; i < features->nobj; i++) {
    if (isinf(object_sum(features, i))) rescale_object(features, i, (Rescaling){0, HEADROOM});
    rescale_object(features, i, (Rescaling){0, object_sum(features, i)});
  }
}

bool change_values(Arena *arena, Features *features, double (*change)(double, double),
                   double parameter) {
  if (change(0, parameter) != 0 && !features_allow_rest(arena, features)) return false;
  for (size_t k = 0, stored = features_stored(features); k < stored; k++)
    features->value[k] = change(features->value[k], parameter);
  for (int i = 0; features->rest && i < features->nobj; i++)
    features->rest[i] =
        profile_of(features, i).count < features->nfeat ? change(features->rest[i], parameter) : 0;
  return true;
}

FoundCell find_value(const Features *features, bool (*test)(double, double), double parameter) {
  for (int i = 0; i < features->nobj; i++) {
    Profile profile = profile_of(features, i);
    int unstored = 0;
    for (int k = 0; k < profile.count; k++) {
      if (test(profile.value[k], parameter))
        return (FoundCell){i, column_at(profile, k), profile.value[k]};
      unstored += column_at(profile, k) == unstored;
    }
    if (unstored < features->nfeat && test(profile.rest, parameter))
      return (FoundCell){i, unstored, profile.rest};
  }
  return (FoundCell){.object = -1};
}

static bool is_below(double value, double least) { return value < least; }

bool refuse_below(const Features *features, double least, const char *option, const char *name,
                  Error *error) {
  FoundCell found = find_value(features, is_below, least);
  return found.object < 0 ||
         fail(error,
              "feature %s of %s comes to %s, and --%s %s is for amounts, which are not negative; "
              "for such values, and after zscore or clr, use --metric euclidean with no further "
              "step",
              feature_name(features, found.feature).text, object_label(features, found.object).text,
              number_text(found.value).text, option, name);
}
