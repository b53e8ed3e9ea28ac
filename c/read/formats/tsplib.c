// TSPLIB: lines of "KEY: value", then sections. The distances are listed, or follow from the
// nodes' coordinates by the library's rules, which round them to whole numbers.
#include <math.h>

#include "base/number.h"
#include "read/collect/grid.h"
#include "read/formats/format.h"

enum { MOST_HEAD_LINES = 100 };

// A triangle by columns is the other triangle by rows.
static const struct {
  const char *name;
  Parts parts;
} SHAPES[] = {{"FULL_MATRIX", {true, true, true}},     {"UPPER_ROW", {false, false, true}},
              {"LOWER_ROW", {true, false, false}},     {"UPPER_DIAG_ROW", {false, true, true}},
              {"LOWER_DIAG_ROW", {true, true, false}}, {"UPPER_COL", {true, false, false}},
              {"LOWER_COL", {false, false, true}},     {"UPPER_DIAG_COL", {true, true, false}},
              {"LOWER_DIAG_COL", {false, true, true}}};

typedef enum { EUCLIDEAN, CEILING, PSEUDO_EUCLIDEAN, MANHATTAN, MAXIMUM, GEOGRAPHIC } Measure;

typedef struct {
  const char *name;
  Measure measure;
  int ndim;
} Geometry;

static const Geometry GEOMETRIES[] = {
    {"EUC_2D", EUCLIDEAN, 2}, {"EUC_3D", EUCLIDEAN, 3},     {"CEIL_2D", CEILING, 2},
    {"MAN_2D", MANHATTAN, 2}, {"MAN_3D", MANHATTAN, 3},     {"MAX_2D", MAXIMUM, 2},
    {"MAX_3D", MAXIMUM, 3},   {"ATT", PSEUDO_EUCLIDEAN, 2}, {"GEO", GEOGRAPHIC, 2}};

// From degrees.minutes, with the library's own value of pi.
static double radians(double angle) {
  return 3.141592 * (trunc(angle) + 5 * (angle - trunc(angle)) / 3) / 180;
}

static double kilometres(const double *a, const double *b) {
  double north = radians(a[0]), other = radians(b[0]), east = radians(a[1]) - radians(b[1]);
  double cosine = sin(north) * sin(other) + cos(north) * cos(other) * cos(east);
  return floor(6378.388 * acos(fmax(-1, fmin(1, cosine))) + 1);
}

static double node_distance(const Geometry *geometry, const double *a, const double *b) {
  double squares = 0, sum = 0, most = 0;
  for (int k = 0; k < geometry->ndim; k++) {
    double step = fabs(a[k] - b[k]);
    squares += step * step, sum += step, most = MAX(most, step);
  }
  switch (geometry->measure) {
  case EUCLIDEAN: return round(sqrt(squares));
  case CEILING: return ceil(sqrt(squares));
  case PSEUDO_EUCLIDEAN: return ceil(sqrt(squares / 10));
  case MANHATTAN: return round(sum);
  case MAXIMUM: return round(most);
  default: return kilometres(a, b);
  }
}

typedef struct {
  Grid grid;
  Words words;
  int nobj;
  const Geometry *geometry; // or NULL
} Instance;

static bool has_key(Words *words, const char *key) {
  return word_is(words, key) && words_next(words) && (!word_is(words, ":") || words_next(words));
}

// Stops at the section that gives the distances.
static bool read_head(Instance *instance) {
  Words *words = &instance->words;
  Reader *reader = instance->grid.reader;
  for (; words_next(words) && !failed(reader->error); words_skip_line(words)) {
    if (word_is(words, instance->geometry ? "NODE_COORD_SECTION" : "EDGE_WEIGHT_SECTION")) {
      if (words_next(words) && word_is(words, ":")) words_next(words);
      return instance->nobj ||
             fail(reader->error, "no DIMENSION comes before line %ld; add it", words->line);
    }
    if (has_key(words, "DIMENSION"))
      claimed_objects(reader, words->text, words->line, &instance->nobj);
    else if (has_key(words, "TYPE")) instance->grid.void_diagonal = word_is(words, "ATSP");
    else if (has_key(words, "EDGE_WEIGHT_FORMAT")) {
      for (size_t k = 0; k < COUNT_OF(SHAPES); k++)
        if (word_is(words, SHAPES[k].name)) instance->grid.parts = SHAPES[k].parts;
    } else if (has_key(words, "EDGE_WEIGHT_TYPE"))
      for (size_t k = 0; k < COUNT_OF(GEOMETRIES); k++)
        if (word_is(words, GEOMETRIES[k].name)) instance->geometry = &GEOMETRIES[k];
  }
  return fail(reader->error,
              "this TSPLIB file has no EDGE_WEIGHT_SECTION, nor nodes of an EDGE_WEIGHT_TYPE that "
              "is read (EUC, CEIL, MAN, MAX, ATT, GEO); give its coordinates as a table, with a "
              "--metric");
}

static bool check_section_end(const Instance *instance) {
  double value;
  return !number_parse(instance->words.text, '.', &value) ||
         fail(instance->grid.reader->error,
              "line %ld has more numbers than DIMENSION %d allows; correct one of them",
              instance->words.line, instance->nobj);
}

static bool read_weights(Instance *instance) {
  Grid *grid = &instance->grid;
  if (!grid->parts.lower && !grid->parts.upper)
    return fail(grid->reader->error, "it names no known EDGE_WEIGHT_FORMAT; give one such as "
                                     "FULL_MATRIX or LOWER_DIAG_ROW");
  if (!grid_begin(grid, instance->nobj)) return false;
  for (int row = 0; row < instance->nobj; row++)
    if (!grid_read_row(grid, &instance->words, row)) return false;
  return check_section_end(instance) && grid_finish(grid, "TSPLIB");
}

// Each line has a node's number, which is its label, and its coordinates.
static double *read_nodes(Instance *instance, Strings *labels) {
  Words *words = &instance->words;
  Reader *reader = instance->grid.reader;
  size_t ndim = (size_t)instance->geometry->ndim, count = 0, number;
  double *x = NULL;
  for (int node = 0; node < instance->nobj; node++, words_next(words)) {
    long line = words->line;
    bool sound = cell_count(words->text, MAX_OBJECTS, &number) && words_left(words) == (int)ndim &&
                 strings_addf(reader->arena, labels, "%zu", number) &&
                 RESERVE(&reader->scratch, x, count + ndim);
    for (size_t k = 0; sound && k < ndim; k++, count++)
      sound = words_next(words) && number_parse(words->text, '.', &x[count]) && isfinite(x[count]);
    if (sound) continue;
    fail(reader->error,
         "line %ld should be node %d of %d, as its number and %zu coordinates; correct it, or "
         "DIMENSION",
         line, node + 1, instance->nobj, ndim);
    return NULL;
  }
  return check_section_end(instance) ? x : NULL;
}

static bool take_nodes(const Instance *instance, const double *x) {
  Reader *reader = instance->grid.reader;
  Features *nodes = &reader->input->features;
  nodes->nfeat = instance->geometry->ndim;
  for (int node = 0; node < instance->nobj; node++, x += nodes->nfeat)
    if (!features_add(reader->arena, nodes, x)) return false;
  return true;
}

static bool measure_nodes(Instance *instance) {
  Grid *grid = &instance->grid;
  Reader *reader = grid->reader;
  size_t nobj = (size_t)instance->nobj, ndim = (size_t)instance->geometry->ndim;
  const double *x = read_nodes(instance, wants_table(reader) ? &reader->input->features.labels
                                                             : &reader->data->labels);
  if (!x) return false;
  describe_layout(reader, "TSPLIB nodes");
  if (wants_table(reader)) return take_nodes(instance, x);
  describe_layout(reader, ", %s", instance->geometry->name);
  Pairs *pairs = &reader->data->pairs;
  *pairs = (Pairs){.nobj = instance->nobj, .count = triangle_size(instance->nobj)};
  if (!admit_triangle(reader, pairs->nobj)) return false;
  pairs->delta = new_values(reader->arena, pairs->count);
  double *to = stored_delta(pairs);
  for (size_t j = 0; to && j < nobj; j++)
    for (size_t i = j + 1; i < nobj; i++)
      *to++ = node_distance(instance->geometry, x + j * ndim, x + i * ndim);
  if (to) mark_missing(reader, stored_delta(pairs), pairs->count);
  return to;
}

static bool read_tsplib(Reader *reader) {
  Instance instance = {.grid.reader = reader, .words = {.lines = &reader->lines, .marks = ":"}};
  return read_head(&instance) && (instance.geometry ? measure_nodes : read_weights)(&instance);
}

static bool claims(Reader *reader) {
  static const char *const KEYS[] = {"NAME",      "TYPE",     "COMMENT",
                                     "DIMENSION", "CAPACITY", "DISPLAY_DATA_TYPE"};
  Lines *lines = &reader->lines;
  for (int at = 0; at < MOST_HEAD_LINES; at++) {
    if (line_starts(lines, at, "EDGE_WEIGHT_TYPE") ||
        line_starts(lines, at, "EDGE_WEIGHT_FORMAT") || line_starts(lines, at, "NODE_COORD_TYPE"))
      return true;
    bool known = false;
    for (size_t k = 0; k < COUNT_OF(KEYS); k++) known |= line_starts(lines, at, KEYS[k]);
    if (!known) break;
  }
  return false;
}

const Format FORMAT_TSPLIB = {"TSPLIB", .claims = claims, .read = read_tsplib};
