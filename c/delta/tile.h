// The loops of a tile, which each metric compiles with its own term. A pair's terms are always
// added in the order of the features.
#pragma once
#include "delta/metric.h"

enum { TILE_ROWS = 32, TILE_COLUMNS = 64, TILE_DEPTH = 32 };

// With fewer cells stored than one in so many, to walk two lists is quicker than to unpack them.
enum { MERGE_BELOW_ONE_IN = 24 };

typedef struct {
  double over, under;
} Fraction;

// Adds a feature's part to a pair's sums, `times` over.
typedef Fraction Term(Fraction sum, double a, double b, double times, FeatureKind kind);

typedef struct {
  double over[TILE_ROWS][TILE_COLUMNS], under[TILE_ROWS][TILE_COLUMNS];
} Sums;

#define INLINED static inline __attribute__((always_inline))

INLINED Fraction merge_profiles(Term *term, Profile a, Profile b, int nfeat) {
  Fraction sum = {0, 0};
  int i = 0, j = 0, seen = 0;
  for (; i < a.count && j < b.count; seen++) {
    int in_a = a.column[i] <= b.column[j], in_b = b.column[j] <= a.column[i];
    const double from_a[] = {a.rest, a.value[i]}, from_b[] = {b.rest, b.value[j]}; // no branch
    sum = term(sum, from_a[in_a], from_b[in_b], 1, FEATURE_NUMBER);
    i += in_a, j += in_b;
  }
  for (; i < a.count; seen++) sum = term(sum, a.value[i++], b.rest, 1, FEATURE_NUMBER);
  for (; j < b.count; seen++) sum = term(sum, a.rest, b.value[j++], 1, FEATURE_NUMBER);
  return seen < nfeat ? term(sum, a.rest, b.rest, nfeat - seen, FEATURE_NUMBER) : sum;
}

INLINED void sum_merged(Term *term, const Features *features, Range rows, Range columns,
                        Sums *sums) {
  for (int r = 0; r < rows.count; r++)
    for (int c = 0; c < columns.count; c++) {
      Fraction sum = merge_profiles(term, profile_of(features, rows.first + r),
                                    profile_of(features, columns.first + c), features->nfeat);
      sums->over[r][c] = sum.over, sums->under[r][c] = sum.under;
    }
}

// Some features of the columns' objects are laid side by side, and used for all the rows.
INLINED void sum_unpacked(Term *term, const Features *features, Range rows, Range columns,
                          Sums *restrict sums) {
  double panel[TILE_DEPTH][TILE_COLUMNS], own[TILE_DEPTH];
  for (int first = 0; first < features->nfeat; first += TILE_DEPTH) {
    int depth = MIN(TILE_DEPTH, features->nfeat - first);
    for (int c = 0; c < columns.count; c++)
      features_unpack(features, columns.first + c, first, depth, &panel[0][0] + c, TILE_COLUMNS);
    for (int r = 0; r < rows.count; r++) {
      double *over = sums->over[r], *under = sums->under[r];
      features_unpack(features, rows.first + r, first, depth, own, 1);
      for (int k = 0; k < depth; k++) {
        FeatureKind kind = features->kind ? features->kind[first + k] : FEATURE_NUMBER;
        for (int c = 0; c < columns.count; c++) {
          Fraction sum = term((Fraction){over[c], under[c]}, own[k], panel[k][c], 1, kind);
          over[c] = sum.over, under[c] = sum.under;
        }
      }
    }
  }
}

// The ranges fit in `sums`, which starts at 0.
INLINED void sum_terms(Term *term, const Features *features, Range rows, Range columns,
                       Sums *sums) {
  size_t cells = (size_t)features->nobj * (size_t)features->nfeat;
  if (features->start && !features->kind && features_stored(features) < cells / MERGE_BELOW_ONE_IN)
    sum_merged(term, features, rows, columns, sums);
  else sum_unpacked(term, features, rows, columns, sums);
}
