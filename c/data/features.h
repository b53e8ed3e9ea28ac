// A table of objects by features. It is held by object: dense, or as compressed sparse rows (CSR)
// when that is smaller.
#pragma once
#include <stdint.h>

#include "base/strings.h"
#include "kernels/formula.h"

typedef struct {
  int nobj, nfeat;
  double *value;         // dense: [nobj][nfeat]; sparse: the cells that are stored. NaN is missing
  size_t *start;         // [nobj + 1] where each object's cells begin, or NULL when dense
  int32_t *column;       // of each stored cell, rising within an object
  double *rest;          // [nobj] the value of the cells that are not stored, or NULL for 0
  size_t nonzero;        // counted while rows are added
  uint8_t *kind;         // [nfeat] a FeatureKind, or NULL when all are numbers
  bool *held;            // [nobj] the objects that give a feature its statistics, or NULL for all
  Strings labels, names; // of the objects and of the features; either may be empty
} Features;

static inline Profile profile_of(const Features *features, int object) {
  if (!features->start)
    return (Profile){features->value + (size_t)object * (size_t)features->nfeat, NULL,
                     features->nfeat, 0};
  size_t first = features->start[object];
  return (Profile){features->value + first, features->column + first,
                   (int)(features->start[object + 1] - first),
                   features->rest ? features->rest[object] : 0};
}

static inline int column_at(Profile profile, int k) {
  return profile.column ? profile.column[k] : k;
}

static inline size_t features_stored(const Features *features) {
  return features->start ? features->start[features->nobj]
                         : (size_t)features->nobj * (size_t)features->nfeat;
}

// Writes an object's features from `first` on to out[0], out[step], ...
void features_unpack(const Features *features, int object, int first, int count, double *out,
                     size_t step);

// Appends an object with `nfeat` values. The table changes its form as it grows.
bool features_add(Arena *arena, Features *features, const double *values);

// Replaces the error of a failed allocation for the table. Returns false.
bool refuse_large_table(Error *error);

// Takes the smaller form, and gives back spare room. There must be no `rest`.
bool features_compact(Arena *arena, Features *features);
bool features_make_dense(Arena *arena, Features *features);

// Lets the cells that are not stored have another value than 0.
bool features_allow_rest(Arena *arena, Features *features);

// Objects become features, and features objects. There must be no `rest`.
bool features_transpose(Arena *arena, Features *features);

// Removes the objects, or the features, that are marked. There must be no `rest`.
void features_drop_objects(Features *features, const bool *dropped);
bool features_drop_features(Arena *arena, Features *features, const bool *dropped);

// Frees the numbers. The labels stay.
void features_release(Arena *arena, Features *features);

// For messages: the label or name, or else the number from 1.
Excerpt object_label(const Features *features, int object);
Excerpt feature_name(const Features *features, int feature);
