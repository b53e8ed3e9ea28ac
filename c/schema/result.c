#include "schema/result.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

#define NAMED(text, member, kind) .name = (text), .offset = offsetof(Result, member), .type = (kind)
#define FIELD(member, kind) NAMED(#member, member, kind)
#define PER_PAIR .rows = "ndat", .optional = true
#define OF_MODEL .optional = true, .of_model = true
#define OUTLYING .rows = "noutliers", .optional = true
#define SAMPLED .rows = "nsample", .optional = true

// A field comes after those that give its shape.
const Field RESULT_FIELDS[] = {
    {FIELD(nobj, FIELD_INTEGER)},
    {FIELD(ndim, FIELD_INTEGER)},
    {FIELD(ndat, FIELD_INTEGER)},
    {FIELD(stress, FIELD_REAL)},
    {FIELD(stress1, FIELD_REAL)},
    {FIELD(stress_error, FIELD_REAL), .optional = true, .always_written = true},
    {FIELD(sstress, FIELD_REAL)},
    {FIELD(rsq, FIELD_REAL), .optional = true, .zero_counts = true},
    {FIELD(daf, FIELD_REAL), .optional = true, .zero_counts = true},
    {FIELD(stress2, FIELD_REAL), .optional = true, .zero_counts = true},
    {FIELD(niter, FIELD_INTEGER)},
    {FIELD(stop, FIELD_WORD)},
    {FIELD(weighted, FIELD_FLAG)},
    {FIELD(ordinal, FIELD_FLAG)},
    {FIELD(ties, FIELD_WORD)},
    {FIELD(pairs_written, FIELD_FLAG)},
    {FIELD(certificate, FIELD_WORD), .optional = true},
    {FIELD(eigenvalue, FIELD_REAL), .optional = true},
    {FIELD(nstarts, FIELD_INTEGER), .optional = true},
    {FIELD(nbest, FIELD_INTEGER), .optional = true},
    {FIELD(ncurve, FIELD_INTEGER), .optional = true},
    {FIELD(nsample, FIELD_INTEGER), .optional = true},
    {FIELD(nsubjects, FIELD_INTEGER), .optional = true},
    {FIELD(nrow, FIELD_INTEGER), .optional = true},
    {FIELD(table_nrow, FIELD_INTEGER), .optional = true},
    {FIELD(table_ncol, FIELD_INTEGER), .optional = true},
    {FIELD(pstress, FIELD_REAL), .optional = true},
    {FIELD(nvariables, FIELD_INTEGER), .optional = true},
    {FIELD(radius, FIELD_REAL), .optional = true},
    {FIELD(loss_scale, FIELD_REAL), .optional = true},
    {FIELD(noutliers, FIELD_INTEGER), .optional = true},
    {FIELD(explained_of, FIELD_WORD), .optional = true},
    {FIELD(settings, FIELD_LINES)},
    {NAMED("warnings", warnings.texts, FIELD_LINES)},
    {NAMED("warning_codes", warnings.codes, FIELD_LINES), .optional = true, .always_written = true},
    {FIELD(labels, FIELD_LINES), .rows = "nobj"},
    {FIELD(conf, FIELD_REALS), .rows = "nobj", .columns = "ndim"},
    {FIELD(init, FIELD_REALS), .rows = "nobj", .columns = "ndim"},
    {FIELD(spp, FIELD_REALS), .rows = "nobj"},
    {FIELD(table_index, FIELD_INDICES), .rows = "nobj", OF_MODEL},
    {FIELD(subjects, FIELD_LINES), .rows = "nsubjects", .optional = true},
    {FIELD(subject_weights, FIELD_REALS), .rows = "nsubjects", .columns = "ndim", .optional = true,
     .matrices = true},
    {FIELD(subject_stress, FIELD_REALS), .rows = "nsubjects", .optional = true},
    {FIELD(variables, FIELD_LINES), .rows = "nvariables", .optional = true},
    {FIELD(coefficients, FIELD_REALS), .rows = "nvariables", .columns = "ndim", .optional = true},
    {FIELD(centre, FIELD_REALS), .rows = "ndim", OF_MODEL},
    {FIELD(eigenvalues, FIELD_REALS), .rows = "ndim", OF_MODEL},
    {FIELD(explained, FIELD_REALS), .rows = "ndim", OF_MODEL},
    {FIELD(mean_squares, FIELD_REALS), .rows = "nobj", OF_MODEL},
    {FIELD(outlier_iind, FIELD_INDICES), OUTLYING},
    {FIELD(outlier_jind, FIELD_INDICES), OUTLYING},
    {FIELD(outlier_delta, FIELD_REALS), OUTLYING},
    {FIELD(outlier_confdist, FIELD_REALS), OUTLYING},
    {FIELD(outlier_factor, FIELD_REALS), OUTLYING},
    {FIELD(outlier_subject, FIELD_INDICES), .rows = "noutliers", OF_MODEL},
    {FIELD(start_stress, FIELD_REALS), .rows = "nstarts", .optional = true},
    {FIELD(curve_delta, FIELD_REALS), .rows = "ncurve", .optional = true},
    {FIELD(curve_dhat, FIELD_REALS), .rows = "ncurve", .optional = true},
    {FIELD(iind, FIELD_INDICES), PER_PAIR},
    {FIELD(jind, FIELD_INDICES), PER_PAIR},
    {FIELD(delta, FIELD_REALS), PER_PAIR},
    {FIELD(dhat, FIELD_REALS), PER_PAIR},
    {FIELD(confdist, FIELD_REALS), PER_PAIR},
    {FIELD(weightmat, FIELD_REALS), PER_PAIR},
    {FIELD(subject_index, FIELD_INDICES), .rows = "ndat", OF_MODEL},
    {FIELD(sample_iind, FIELD_INDICES), SAMPLED},
    {FIELD(sample_jind, FIELD_INDICES), SAMPLED},
    {FIELD(sample_delta, FIELD_REALS), SAMPLED},
    {FIELD(sample_dhat, FIELD_REALS), SAMPLED},
    {FIELD(sample_confdist, FIELD_REALS), SAMPLED},
    {FIELD(sample_weight, FIELD_REALS), SAMPLED},
    {FIELD(sample_subject, FIELD_INDICES), .rows = "nsample", OF_MODEL},
};
const int RESULT_FIELD_COUNT = COUNT_OF(RESULT_FIELDS);

const char *stop_name(Stop stop) {
  static const char *const NAMES[] = {"interrupted", "converged", "itmax", "stalled",
                                      "interrupted"};
  return NAMES[stop];
}

const Field *result_field(const char *name) {
  for (int k = 0; k < RESULT_FIELD_COUNT; k++)
    if (strcmp(RESULT_FIELDS[k].name, name) == 0) return &RESULT_FIELDS[k];
  return NULL;
}

size_t result_extent(const Result *result, const char *name) {
  return name ? (size_t)*(int64_t *)field_in(result, result_field(name)) : 1;
}

static size_t product_or_most(size_t a, size_t b) {
  size_t product;
  return __builtin_mul_overflow(a, b, &product) ? SIZE_MAX : product;
}

size_t field_width(const Result *result, const Field *field) {
  size_t columns = result_extent(result, field->columns);
  return field->matrices ? product_or_most(columns, columns) : columns;
}

size_t field_length(const Result *result, const Field *field) {
  return product_or_most(result_extent(result, field->rows), field_width(result, field));
}

bool field_parse(Arena *arena, Result *result, const Field *field, const char *text) {
  void *to = field_in(result, field);
  double value;
  Strings word = {0};
  switch (field->type) {
  case FIELD_FLAG:
    *(bool *)to = strcmp(text, "true") == 0;
    return *(bool *)to || strcmp(text, "false") == 0;
  case FIELD_WORD:
    return strings_add(arena, &word, text, strlen(text)) && (*(const char **)to = word.items[0]);
  case FIELD_REAL: return number_parse(text, '.', to);
  default:
    if (!number_parse(text, '.', &value) || value < 0 || value > (double)MAX_EXTENT) return false;
    *(int64_t *)to = (int64_t)value;
    return value == floor(value);
  }
}

bool field_append(Arena *arena, const Field *field, void **array, size_t position, double value) {
  bool index = field->type == FIELD_INDICES;
  if (!arena_reserve(arena, (void *)array, position + 1, index ? sizeof(int32_t) : sizeof(double)))
    return false;
  if (index) ((int32_t *)*array)[position] = value >= 1 && value <= INT32_MAX ? (int32_t)value : 0;
  else ((double *)*array)[position] = value;
  return true;
}

bool field_first_time(const Field *field, bool *seen) {
  bool before = seen[field - RESULT_FIELDS];
  seen[field - RESULT_FIELDS] = true;
  return !before;
}

static bool lacks(const Field *field, Error *error) {
  return fail(error, "the result lacks its '%s'; run the analysis again", field->name);
}

bool fields_all_seen(const bool *seen, Error *error) {
  for (const Field *field = RESULT_FIELDS; field < RESULT_FIELDS + RESULT_FIELD_COUNT; field++)
    if (!field->optional && !seen[field - RESULT_FIELDS]) return lacks(field, error);
  return true;
}

void *field_array(const Result *result, const Field *field) {
  void *array;
  memcpy((void *)&array, field_in(result, field), sizeof array);
  return array;
}

void field_set_array(Result *result, const Field *field, void *array) {
  memcpy(field_in(result, field), (void *)&array, sizeof array);
}

bool field_present(const Result *result, const Field *field) {
  if (field->always_written) return true;
  if (field->zero_counts) return !isnan(*(double *)field_in(result, field));
  if (field->optional && field->type == FIELD_INTEGER) return *(int64_t *)field_in(result, field);
  if (field->optional && field->type == FIELD_REAL) return *(double *)field_in(result, field) != 0;
  if (field->optional && field->type == FIELD_LINES)
    return ((const Strings *)field_in(result, field))->count;
  bool pointer =
      field->type == FIELD_WORD || field->type == FIELD_INDICES || field->type == FIELD_REALS;
  return !pointer || field_array(result, field);
}

static bool check_objects(const Result *result, const int32_t *i, const int32_t *j, int64_t count,
                          Error *error) {
  for (int64_t k = 0; k < count; k++)
    if (MIN(i[k], j[k]) < 1 || MAX(i[k], j[k]) > result->nobj)
      return fail(error, "pair %lld of the result names no object; run the analysis again",
                  (long long)k + 1);
  return true;
}

static bool check_subjects(const Result *result, const int32_t *subject, int64_t count,
                           Error *error) {
  for (int64_t k = 0; subject && k < count; k++)
    if (subject[k] < 1 || subject[k] > result->nsubjects)
      return fail(error, "pair %lld of the result names no subject; run the analysis again",
                  (long long)k + 1);
  return true;
}

bool result_check(const Result *result, Error *error) {
  for (const Field *field = RESULT_FIELDS; field < RESULT_FIELDS + RESULT_FIELD_COUNT; field++) {
    bool per_pair = field->rows && strcmp(field->rows, "ndat") == 0;
    bool sized = field->rows && result_extent(result, field->rows);
    if (!field_present(result, field) && !field->of_model &&
        (per_pair ? result->pairs_written : sized || !field->optional))
      return lacks(field, error);
  }
  if (result->nobj < 2 || result->ndim < 1 || result->labels.count != result->nobj ||
      result->subjects.count != result->nsubjects || result->nrow >= result->nobj ||
      result->variables.count != result->nvariables ||
      (result->warnings.codes.count &&
       result->warnings.codes.count != result->warnings.texts.count))
    return fail(error, "the result's sizes do not agree; run the analysis again");
  for (int64_t k = 0; result->table_index && k < result->nobj; k++)
    if (result->table_index[k] < 1 ||
        result->table_index[k] > (k < result->nrow ? result->table_nrow : result->table_ncol))
      return fail(error, "object %lld of the result is outside its table; run the analysis again",
                  (long long)k + 1);
  return check_subjects(result, result->subject_index, result->ndat, error) &&
         check_subjects(result, result->outlier_subject, result->noutliers, error) &&
         check_subjects(result, result->sample_subject, result->nsample, error) &&
         check_objects(result, result->outlier_iind, result->outlier_jind, result->noutliers,
                       error) &&
         check_objects(result, result->iind, result->jind, result->pairs_written ? result->ndat : 0,
                       error) &&
         check_objects(result, result->sample_iind, result->sample_jind, result->nsample, error);
}
