// What standardizations and metrics both do to a table's rows and columns.
#pragma once
#include "data/features.h"

// Over the objects that are held, and the cells that are not missing.
typedef struct {
  double least, most, mean, deviation; // the last as R's sd
  int count;
} Statistics;

// One for each feature, or NULL. A table with a `rest` is made dense.
Statistics *column_statistics(Arena *arena, Features *features);

// x becomes (x - origin) / unit, or 0 where the unit is 0. Origins other than 0 need a dense table.
typedef struct {
  double origin, unit;
} Rescaling;
typedef Rescaling RescalingRule(const Statistics *column);

// Only the features that are numbers change.
bool rescale_columns(Arena *arena, Features *features, RescalingRule *rule);
void rescale_object(Features *features, int object, Rescaling rescaling);

// Divides each object by its sum. One that sums to 0 stays as it is.
void divide_by_totals(Features *features);

// A power of two near the largest absolute value: in that unit no square overflows.
double unit_of(const double *values, size_t count);
double object_sum(const Features *features, int object);

// Replaces each value x by change(x, parameter).
bool change_values(Arena *arena, Features *features, double (*change)(double, double),
                   double parameter);

typedef struct {
  int object, feature; // the object is -1 when there is no such cell
  double value;
} FoundCell;

// The first cell for which test(x, parameter) holds.
FoundCell find_value(const Features *features, bool (*test)(double, double), double parameter);

// Fails, saying that `option` `name` is undefined, if a value is below `least`.
bool refuse_below(const Features *features, double least, const char *option, const char *name,
                  Error *error);
