// Dissimilarities of feature vectors a and b, in double precision. Terms are added in the order of
// the features and nothing is fused, so a value has the same bits wherever it is computed.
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
  ROOT_OF_SQUARES, // √Σ (a - b)²
  HALF_OF_SQUARES, // Σ (a - b)² / 2, which is 1 - cosine for unit vectors
  CITYBLOCK,       // Σ |a - b|
  CHEBYSHEV,       // max |a - b|
  CANBERRA,        // Σ |a - b| / (|a| + |b|)
  JENSEN_SHANNON,  // √(Σ (a log(a / m) + b log(b / m)) / 2), where m = (a + b) / 2
  BRAY_CURTIS,     // Σ |a - b| / Σ (a + b); from here on, each is a ratio of two sums
  RUZICKA,         // Σ |a - b| / Σ max(a, b)
  HAMMING,         // the fraction of features with a != b
  GOWER            // the mean of |a - b|, or for categories of a != b, where both are present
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
  double *over, *under; // [row][stride] numerator and denominator; at last `over` is the result
} Terms;
