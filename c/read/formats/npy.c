// NumPy's .npy files: a square or condensed matrix, a stack of squares, or a table, of any real
// type.
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "read/collect/feature_table.h"
#include "read/collect/numbering.h"
#include "read/collect/pair_file.h"
#include "read/collect/reals.h"
#include "read/collect/square.h"
#include "read/collect/subjects.h"
#include "read/formats/format.h"

enum { MAX_HEADER = 1 << 16, PIECE = 4096 };

typedef struct {
  RealType type;
  bool fortran;
  int rank;
  size_t shape[3];
} Header;

static const char *value_of_key(const char *text, const char *key) {
  const char *at = strstr(text, key);
  return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static bool is_real_type(RealType type) {
  size_t size = type.size;
  if (type.kind == 'f') return size == 2 || size == 4 || size == 8 || size == 16;
  return type.kind && strchr("iub", type.kind) &&
         (size == 1 || size == 2 || size == 4 || size == 8);
}

static bool read_header(Reader *reader, Header *header) {
  unsigned char lead[8];
  uint32_t length = 0;
  if (!source_read(&reader->source, lead, sizeof lead) ||
      !source_read(&reader->source, &length, lead[6] == 1 ? 2 : 4))
    return false;
  const char *text =
      length <= MAX_HEADER ? source_array(&reader->source, &reader->scratch, length, 1) : "";
  if (!text) return false;
  const char *type = value_of_key(text, "descr"), *shape = value_of_key(text, "shape");
  const char *order = value_of_key(text, "fortran_order");
  if (lead[6] < 1 || lead[6] > 3 || strlen(type) < 3 || *shape != '(' ||
      (*order != 'T' && *order != 'F'))
    return fail(reader->error, "its .npy header is damaged; save it again with numpy.save");
  *header = (Header){.type = {type[1], strtoul(type + 2, NULL, 10), *type == '>'},
                     .fortran = *order == 'T',
                     .shape = {0, 1, 1}};
  if (!strchr("<>|=", *type) || !is_real_type(header->type))
    return fail(reader->error, "the array does not hold real numbers; save it with astype(float)");
  for (char *at = (char *)shape + 1; *at >= '0' && *at <= '9'; at += strspn(at, "L, ")) {
    size_t extent = strtoul(at, &at, 10);
    if (header->rank++ < 3) header->shape[header->rank - 1] = extent;
  }
  if (header->rank < 1 || header->rank > 3 || !header->shape[0] || !header->shape[1] ||
      !header->shape[2])
    return fail(
        reader->error,
        "the array is empty, or has no axis or more than three; save a square or condensed matrix");
  return source_expect(&reader->source, header->shape[0],
                       header->type.size * MIN(header->shape[1], (size_t)MAX_EXTENT));
}

// The memory grows with what has been read, since a pipe's length is not known.
static bool read_values(Reader *reader, const Header *header, Arena *arena, double **values,
                        size_t count) {
  unsigned char bytes[PIECE * LARGEST_REAL];
  bool plain = is_double(header->type);
  for (size_t done = 0; done < count; done += PIECE) {
    size_t some = MIN(PIECE, count - done);
    if (!RESERVE(arena, *values, reader->source.unread < 0 ? done + some : count) ||
        !source_read(&reader->source, plain ? (void *)(*values + done) : bytes,
                     some * header->type.size))
      return false;
    if (!plain) decode_reals(header->type, bytes, some, *values + done);
    mark_missing(reader, *values + done, some);
  }
  return true;
}

// Each value goes straight to its place, so that the table is held once.
static bool read_by_column(Reader *reader, const Header *header, Features *features) {
  size_t nobj = header->shape[0], nfeat = header->shape[1];
  double *column = NULL;
  features->nobj = (int)nobj;
  for (size_t k = 0; k < nfeat; k++) {
    if (!read_values(reader, header, &reader->scratch, &column, nobj)) return false;
    if (!k && !(features->value = NEW(reader->arena, double, nobj *nfeat)))
      return refuse_large_table(reader->error);
    for (size_t i = 0; i < nobj; i++)
      if (column[i] != 0) features->value[i * nfeat + k] = column[i];
  }
  return true;
}

static bool read_rows(Reader *reader, const Header *header) {
  Features *features = &reader->input->features;
  double *row = NULL;
  size_t nobj = header->shape[0], nfeat = header->shape[1];
  if (nobj > MAX_OBJECTS || nfeat > MAX_OBJECTS) return take_coordinates(reader, NULL, nobj, nfeat);
  features->nfeat = (int)nfeat;
  describe_layout(reader, ".npy table");
  if (header->fortran) read_by_column(reader, header, features);
  for (size_t i = 0; i < nobj && !header->fortran; i++)
    if (!read_values(reader, header, &reader->scratch, &row, nfeat) ||
        !features_add(reader->arena, features, row))
      return false;
  return !failed(reader->error) && features_skip_columns(reader) && check_numbering(reader) &&
         features_orient(reader, OBJECTS_ROWS, "an array has a row for each object");
}

static bool read_condensed(Reader *reader, const Header *header) {
  Pairs *pairs = &reader->data->pairs;
  describe_layout(reader, ".npy condensed matrix");
  if (!take_condensed(reader, header->shape[0])) return false;
  if (should_stream(reader, pairs->nobj))
    return stream_condensed(reader, pairs->nobj, header->type, source_place(&reader->source), 0) &&
           source_skip(&reader->source, pairs->count * header->type.size);
  double *delta = NULL;
  bool done = admit_triangle(reader, pairs->nobj) &&
              read_values(reader, header, reader->arena, &delta, pairs->count);
  pairs->delta = as_values(delta);
  return done;
}

static bool read_square(Reader *reader, const Header *header) {
  size_t nobj = header->shape[0];
  if (nobj != header->shape[1] || nobj > MAX_OBJECTS)
    return fail(reader->error,
                "the array is %zu by %zu, not square; if its rows are objects and its columns "
                "features, name a --metric",
                nobj, header->shape[1]);
  Square square = {.reader = reader, .nobj = (int)nobj, .transposed = header->fortran};
  double *row = NULL;
  describe_layout(reader, ".npy square matrix");
  if (should_stream(reader, (int)nobj))
    return stream_square(reader, (int)nobj, header->type, header->fortran);
  for (size_t k = 0; k < nobj; k++)
    if (!read_values(reader, header, &reader->scratch, &row, nobj) ||
        !square_add_row(&square, (int)k, row))
      return false;
  return square_finish(&square);
}

// In Fortran's order the subjects alternate, so each has a square under way.
static bool read_slices(Reader *reader, const Header *header, int first, int count) {
  int nobj = reader->data->pairs.nobj;
  double *mixed = NULL, *row = NULL;
  Square *squares = NULL;
  for (int i = 0; i < nobj; i++) {
    if (!read_values(reader, header, &reader->scratch, &mixed, (size_t)count * (size_t)nobj) ||
        !RESERVE(&reader->scratch, row, (size_t)nobj) ||
        !RESERVE(&reader->scratch, squares, (size_t)count))
      return false;
    for (int k = 0; k < count; k++) {
      if (!i && !add_subject(reader, number_text(first + k + 1).text)) return false;
      if (!i) squares[k] = (Square){.reader = reader, .nobj = nobj, .transposed = header->fortran};
      for (int j = 0; j < nobj; j++) row[j] = mixed[(size_t)j * (size_t)count + (size_t)k];
      enter_subject(reader, first + k);
      if (square_add_row(&squares[k], i, row) && i == nobj - 1) square_finish(&squares[k]);
      if (!leave_subject(reader)) return false;
    }
  }
  arena_release(&reader->scratch, mixed), arena_release(&reader->scratch, row);
  return true;
}

static bool read_stack(Reader *reader, const Header *header) {
  const size_t *shape = header->shape;
  if (reader->form != FORM_SUBJECTS)
    return fail(reader->error, "the array has three axes; save one %s",
                wants_table(reader) ? "table"
                : reader->purpose == PURPOSE_DATA
                    ? "matrix, or map a stack of subjects with " SUBJECT_MODELS
                    : "matrix");
  if (shape[1] != shape[2] || shape[0] > MAX_OBJECTS || shape[1] > MAX_OBJECTS)
    return fail(reader->error,
                "the array is %zu by %zu by %zu, and must be subjects by objects by objects%s",
                shape[0], shape[1], shape[2],
                shape[0] == shape[1] ? "; save numpy.moveaxis(array, 2, 0)" : "; save it so");
  int count = (int)shape[0], step = header->fortran ? count : 1;
  reader->data->pairs.nobj = (int)shape[1];
  describe_layout(reader, ".npy stack of square matrices");
  for (int first = 0; first < count; first += step)
    if (!read_slices(reader, header, first, step)) return false;
  return true;
}

static bool check_form(const Reader *reader, const Header *header) {
  const Settings *settings = reader->settings;
  if (needs_subjects(reader) && (settings->subject_column || settings->input_format))
    return fail(reader->error, "it is a .npy array; leave out --%s",
                settings->subject_column ? "subject-column" : "input-format");
  if (needs_subjects(reader) && header->rank < 3)
    return fail(reader->error,
                "it holds one matrix, and this model needs subjects; give " SUBJECT_FORMS);
  return true;
}

static bool read_npy(Reader *reader) {
  Header header = {0};
  if (!read_header(reader, &header) || !check_form(reader, &header)) return false;
  bool done = header.rank == 3      ? read_stack(reader, &header)
              : wants_table(reader) ? read_rows(reader, &header)
              : header.rank == 1    ? read_condensed(reader, &header)
                                    : read_square(reader, &header);
  return done && source_expect_end(&reader->source);
}

static bool claims(Reader *reader) { return source_starts_with(&reader->source, "\x93NUMPY", 6); }

const Format FORMAT_NPY = {".npy", .binary = true, .any_form = true, .claims = claims,
                           .read = read_npy};
