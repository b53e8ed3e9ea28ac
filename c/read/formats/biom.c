// BIOM 1.0, which is JSON: observations in rows and samples in columns, sparse or dense.
#include <string.h>

#include "base/number.h"
#include "read/collect/feature_table.h"
#include "read/collect/table.h"
#include "read/formats/format.h"
#include "read/formats/json_parser.h"

enum { MAX_DEPTH = 64, LINES_SEARCHED = 8 };

typedef struct {
  Parser parser;
  char *data; // it is read last, since the keys come in any order
  bool typed, sparse, shaped;
  double shape[2];
} Biom;

static bool skip_value(Parser *parser, int depth) {
  bool named = take(parser, '{');
  if (!named && !take(parser, '[')) return take_scalar(parser);
  if (depth == MAX_DEPTH)
    return fail(parser->reader->error,
                "its JSON is nested deeper than the limit of %d levels; remove its metadata",
                MAX_DEPTH);
  for (size_t done = 0; more_items(parser, done, named ? '}' : ']'); done++)
    if ((named && !(take_string(parser) && take(parser, ':'))) || !skip_value(parser, depth + 1))
      return false;
  return true;
}

static bool take_ids(Parser *parser, Strings *ids) {
  if (ids->count || !take(parser, '[')) return false;
  for (int count = 0; more_items(parser, (size_t)count, ']'); count++) {
    if (!take(parser, '{')) return false;
    for (size_t done = 0; more_items(parser, done, '}'); done++) {
      if (!take_string(parser) || !take(parser, ':')) return false;
      bool is_id = strcmp(parser->token, "id") == 0;
      if (is_id ? !take_scalar(parser) || !add_label(parser->reader, ids, parser->token)
                : !skip_value(parser, 3))
        return false;
    }
    if (ids->count != count + 1) return false;
  }
  return true;
}

// A list of exactly so many.
static bool take_values(Parser *parser, double *values, size_t count) {
  size_t done = 0;
  if (!take(parser, '[')) return false;
  for (; more_items(parser, done, ']'); done++)
    if (done == count || !take_scalar(parser) || !number_parse(parser->token, '.', &values[done]))
      return false;
  return done == count;
}

static bool take_member(Biom *biom) {
  Parser *parser = &biom->parser;
  Features *features = &parser->reader->input->features;
  if (!take_string(parser) || !take(parser, ':')) return false;
  const char *key = parser->token;
  if (strcmp(key, "rows") == 0) return take_ids(parser, &features->labels);
  if (strcmp(key, "columns") == 0) return take_ids(parser, &features->names);
  if (strcmp(key, "shape") == 0) return biom->shaped = take_values(parser, biom->shape, 2);
  if (strcmp(key, "matrix_type") == 0) {
    biom->typed = take_string(parser) && is_among(parser->token, "sparse dense");
    biom->sparse = is_among(parser->token, "sparse");
    return biom->typed;
  }
  if (strcmp(key, "data") == 0) biom->data = parser->at;
  return skip_value(parser, 1);
}

static bool is_place(double value, int count) {
  return value >= 0 && value < count && value == (int)value;
}

static bool take_sparse(Parser *parser, Features *features) {
  Reader *reader = parser->reader;
  Entries entries = {0};
  features->nobj = features->labels.count;
  for (double cell[3]; more_items(parser, entries.count, ']');) {
    if (!take_values(parser, cell, 3) || !is_place(cell[0], features->nobj) ||
        !is_place(cell[1], features->nfeat))
      return fail(
          reader->error,
          "entry %zu of its data is not a row, a column and a value within its shape; write "
          "the BIOM file again",
          entries.count + 1);
    mark_missing(reader, cell + 2, 1);
    if (!entries_add(reader, &entries, (Entry){(int32_t)cell[0], (int32_t)cell[1], cell[2]}))
      return false;
  }
  return features_from_entries(reader, &entries);
}

static bool take_dense(Parser *parser, Features *features) {
  Reader *reader = parser->reader;
  size_t nfeat = (size_t)features->nfeat;
  double *values = NEW(&reader->scratch, double, nfeat);
  bool whole = values;
  while (whole && more_items(parser, (size_t)features->nobj, ']')) {
    whole = take_values(parser, values, nfeat);
    mark_missing(reader, values, nfeat);
    whole = whole && features_add(reader->arena, features, values);
  }
  return (whole && features->nobj == features->labels.count) ||
         fail(reader->error, "its data is not %d rows of %zu numbers; write the BIOM file again",
              features->labels.count, nfeat);
}

static bool read_biom(Reader *reader) {
  Biom biom = {0};
  Parser *parser = &biom.parser;
  Features *features = &reader->input->features;
  if (!expect_table(reader, "a BIOM table") || !parser_open(parser, reader)) return false;
  const char *text = parser->at;
  bool whole = take(parser, '{');
  for (size_t done = 0; whole && more_items(parser, done, '}'); done++) whole = take_member(&biom);
  if (!whole || !take(parser, 0))
    return fail(reader->error, "this BIOM file is cut short or damaged by byte %td; write it again",
                parser->at - text);
  parser->at = biom.data;
  if (!biom.data || !biom.typed || !take(parser, '['))
    return fail(reader->error, "this JSON lacks BIOM's 'data' or 'matrix_type'; give the table as "
                               "BIOM 1.0, CSV or TSV");
  features->nfeat = features->names.count;
  if (biom.shaped && (biom.shape[0] != features->labels.count || biom.shape[1] != features->nfeat))
    return fail(reader->error,
                "its shape is %.0f by %.0f, but it names %d rows and %d columns; write it again",
                biom.shape[0], biom.shape[1], features->labels.count, features->nfeat);
  describe_layout(reader, "BIOM table, %s", biom.sparse ? "sparse" : "dense");
  return (biom.sparse ? take_sparse : take_dense)(parser, features) &&
         features_skip_columns(reader) &&
         features_orient(reader, OBJECTS_COLUMNS, "a BIOM table has a column for each sample");
}

// A key of BIOM's that no result has comes before any of a result's own.
static bool claims(Reader *reader) {
  static const char *const KEYS[] = {"\"id\"",         "\"rows\"",        "\"columns\"",
                                     "\"data\"",       "\"shape\"",       "\"matrix_",
                                     "\"format_url\"", "\"generated_by\""};
  const char *text = lines_peek(&reader->lines, 0).text;
  if (text[strspn(text, " \t")] != '{') return false;
  for (int k = 0; k < LINES_SEARCHED && (text = lines_peek(&reader->lines, k).text); k++) {
    if (strstr(text, "\"nobj\":") || strstr(text, "\"conf\":")) return false;
    for (size_t key = 0; key < COUNT_OF(KEYS); key++)
      if (strstr(text, KEYS[key])) return true;
  }
  return false;
}

const Format FORMAT_BIOM = {"BIOM", .claims = claims, .read = read_biom};
