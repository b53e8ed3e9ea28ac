// Dissimilarities from features, in double precision. A pair's terms are added in the order of the
// features and nothing is fused, so that a value has the same bits wherever it is computed.
#pragma once
#include <stdbool.h>
#include <stdint.h>

// Only Gower's coefficient tells them apart. A category's value is a code; a flag's is 0 or 1.
typedef enum { FEATURE_NUMBER, FEATURE_CATEGORY, FEATURE_FLAG } FeatureKind;

// One object's cells.
typedef struct {
  double *value;
  const int32_t *column; // NULL when all are there
  int count;
  double rest; // the value of the others
} Profile;

typedef enum {
  ROOT_OF_SQUARES,
  HALF_OF_SQUARES,
  GAPS,
  WIDEST_GAP,
  RELATIVE_GAPS,
  DIVERGENCES,
  GAPS_BY_SUMS, // this and the next ones are fractions of two sums
  GAPS_BY_LARGER,
  MISMATCHES,
  MIXED_GAPS
} Formula;

enum { STRIP_LANES = 8, STRIP_ROWS = 4 };

// Some features of STRIP_ROWS objects, against those of others that lie side by side in strips.
typedef struct {
  Formula formula;
  double unit;         // multiplies the result
  int depth;           // how many features
  const uint8_t *kind; // of each, or NULL for numbers
  bool first, last;    // whether they begin and end the objects' features
  const double *rows[STRIP_ROWS];
  const double *strips; // [strip][depth][STRIP_LANES]
  int lanes, stride;
  double *over, *under; // [row][stride] the sums so far; after the last, `over` is the result
} Terms;
