// What an analysis gives, and the table of its fields that every result format follows.
#pragma once
#include <math.h>
#include <stdint.h>

#include "base/strings.h"
#include "schema/container.h"

typedef enum { STOP_RUNNING, STOP_CONVERGED, STOP_ITMAX, STOP_STALLED, STOP_INTERRUPTED } Stop;

const char *stop_name(Stop stop);

// Matrices are held by row here, as files hold them.
typedef struct {
  int64_t nobj, ndim, ndat, niter;
  double stress, stress1, sstress;
  double rsq, daf, stress2; // NaN where one is not defined, or an older file lacks it
  double stress_error;      // the standard error of a sampled stress; 0 when it is exact
  const char *stop, *ties;
  bool weighted, ordinal;
  bool pairs_written;
  Strings settings, labels;
  Warnings warnings;    // an older file has no codes
  double *conf, *init;  // [nobj][ndim]
  double *spp;          // [nobj]
  int32_t *iind, *jind; // [ndat], from 1, in order of delta; these six may be NULL
  double *delta, *dhat, *confdist, *weightmat;
  int64_t nstarts, nbest;  // with several starts: how many, and how many reached the best stress
  double *start_stress;    // [nstarts]
  const char *certificate; // with --certify: "global" or "unproven"
  double eigenvalue;
  int64_t ncurve; // the fitted transformation, as points to interpolate
  double *curve_delta, *curve_dhat;
  int64_t nsample; // with --fast, when not all pairs are written: a sample, with the same columns
  int32_t *sample_iind, *sample_jind, *sample_subject;
  double *sample_delta, *sample_dhat, *sample_confdist, *sample_weight;

  int64_t nsubjects; // of a three-way model
  Strings subjects;
  double *subject_weights, *subject_stress; // [nsubjects][ndim][ndim], [nsubjects]
  int32_t *subject_index;                   // [ndat], from 1, beside the other per-pair columns
  int64_t nrow;                             // of an unfolded table; its columns follow
  double pstress;
  int64_t table_nrow, table_ncol; // if rows or columns were left out: the size of the whole table
  int32_t *table_index;           // [nobj], each object's row or column in it, from 1
  int64_t nvariables;             // of linear constraints
  Strings variables;
  double *coefficients;   // [nvariables][ndim]
  double radius, *centre; // of a sphere; [ndim]
  double loss_scale;      // of a robust loss
  int64_t noutliers;      // the pairs that it sets aside, the worst first
  int32_t *outlier_iind, *outlier_jind, *outlier_subject;
  double *outlier_delta, *outlier_confdist, *outlier_factor;
  double *eigenvalues, *explained; // [ndim], of classical scaling
  double *mean_squares;     // [nobj]: each object's mean delta², or 0 for one that --fix added
  const char *explained_of; // "positive" eigenvalues, their "estimated" sum, or the "trace"
} Result;

// For a reader to fill.
#define EMPTY_RESULT ((Result){.rsq = NAN, .daf = NAN, .stress2 = NAN})

typedef enum {
  FIELD_INTEGER, // int64_t
  FIELD_REAL,    // double
  FIELD_FLAG,    // bool
  FIELD_WORD,    // const char *
  FIELD_LINES,   // Strings
  FIELD_INDICES, // int32_t *
  FIELD_REALS    // double *
} FieldType;

typedef struct {
  const char *name;
  size_t offset;
  FieldType type;
  const char *rows, *columns; // the integer fields that give an array's shape; NULL for 1, or any
  bool optional;              // absent when NULL or 0
  bool matrices;              // each row is a matrix of columns × columns
  bool of_model;              // only some models give it, whatever its shape
  bool zero_counts;           // a real that is absent when NaN instead
  bool always_written;        // it is optional only because older files lack it
} Field;

// Each field takes at least a byte of a Result, so this bounds their number.
enum { MAX_FIELDS = sizeof(Result) };
#define MAX_EXTENT ((int64_t)1 << 52)

extern const Field RESULT_FIELDS[];
extern const int RESULT_FIELD_COUNT;

const Field *result_field(const char *name);

static inline bool field_is_array(const Field *field) {
  return field->type == FIELD_REALS || field->type == FIELD_INDICES;
}

// How many levels of lists an array has within its own.
static inline int field_depth(const Field *field) { return !!field->columns + field->matrices; }

static inline RecordType field_record_type(const Field *field) {
  return field->type == FIELD_INDICES ? RECORD_INDICES : RECORD_REALS;
}

static inline void *field_in(const Result *result, const Field *field) {
  return (char *)result + field->offset;
}

// The value of the integer field `name`; 1 for NULL.
size_t result_extent(const Result *result, const char *name);

// The values in a row of an array, and in all of it.
size_t field_width(const Result *result, const Field *field);
size_t field_length(const Result *result, const Field *field);

// For the readers of text: a scalar or word from its text, and an array's next element.
bool field_parse(Arena *arena, Result *result, const Field *field, const char *text);
bool field_append(Arena *arena, const Field *field, void **array, size_t position, double value);

// `seen` has a flag for each field. A size that came twice could outgrow the arrays read before.
bool field_first_time(const Field *field, bool *seen);
bool fields_all_seen(const bool *seen, Error *error);

// The memory of an array field.
void *field_array(const Result *result, const Field *field);
void field_set_array(Result *result, const Field *field, void *array);
bool field_present(const Result *result, const Field *field);

// Checks a result that was read from a file: all fields there, and indices in range.
bool result_check(const Result *result, Error *error);
