#include "read/formats/pair_checks.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

enum { LEAST_ALIGNED = 15, LEAST_HITS = 5 }; // percent identity; lines

static bool refuse_no_value(const Table *table, const PairFields *fields) {
  const Reader *reader = table->reader;
  const char *asked = asks_for_column(reader) ? reader->settings->value_column : NULL;
  if (!asked || fields->first >= table->count)
    return fail(reader->error, "no line has two objects and then a value; check %s",
                asked ? "--value-column" : "--input-format");
  int width = table->head[fields->first].count + (fields->aside > 0);
  return fail(reader->error,
              "it has no column of values '%s'; give --value-column a heading, or a number up to "
              "%d that is not an object's (%d and %d)",
              excerpt(asked).text, width, number_in_file(fields, fields->object[0]),
              number_in_file(fields, fields->object[1]));
}

// Whether the head has whole numbers alone in this field.
static bool is_whole(const Table *table, const PairFields *fields, int field) {
  for (int k = fields->first; k < table->count; k++)
    if (cell_kind(table, &table->head[k], field) == CELL_NUMBER &&
        !is_integer(cell_text(&table->head[k], field)))
      return false;
  return true;
}

// Whole numbers under an unknown heading, ahead of fractions under another, may be a count.
static bool may_be_count(const Table *table, const PairFields *fields) {
  Excerpt heading = field_heading(fields, fields->value);
  if (!fields->header || known_heading(heading.text).patterns ||
      !is_whole(table, fields, fields->value))
    return false;
  for (int k = fields->value + 1; k < table->head[fields->first].count; k++) {
    Meaning meaning = known_heading(field_heading(fields, k).text).meaning;
    if (meaning != MEANS_WEIGHT && meaning != MEANS_COUNT && !is_whole(table, fields, k))
      return true;
  }
  return false;
}

// Percentages with decimals, none of them small. A lone value must be nearer to 100 to tell.
static bool is_like_identities(const Table *table, const PairFields *fields, int field) {
  double least = INFINITY, most = 0, value;
  for (int k = fields->first; k < table->count; k++)
    if (cell_value(cell_text(&table->head[k], field), &table->dialect, &value) == CELL_NUMBER)
      least = fmin(least, value), most = fmax(most, value);
  bool alone = table->head[fields->first].filled == 3;
  return least >= LEAST_ALIGNED && most <= 100 && !is_whole(table, fields, field) &&
         (!alone || least >= LEAST_ANI || most >= 95);
}

// BLAST and DIAMOND write any fields that they are asked for, and no header.
static bool warn_of_identities(const Table *table, const PairFields *fields) {
  Reader *reader = table->reader;
  if (fields->header || fields->signature || table->count - fields->first < LEAST_HITS) return true;
  bool counts = fields->rule && is_whole(table, fields, fields->value);
  int end = counts ? table->head[fields->first].filled : fields->value + 1;
  for (int k = fields->value + !isnan(reader->settings->similarity); k < end; k++)
    if (is_like_identities(table, fields, k))
      return warnings_add(reader->arena, &reader->data->warnings, "possible_identities",
                          "field %d looks like percent identities, as BLAST writes them; if it is, "
                          "give --value-column %d --similarity 100",
                          number_in_file(fields, k), number_in_file(fields, k));
  return true;
}

// Whether this field has as good a claim to hold the values as the one that is taken.
static bool may_be_value(const Table *table, const PairFields *fields, int field) {
  Heading known = known_heading(field_heading(fields, field).text);
  Meaning taken = known_heading(field_heading(fields, fields->value).text).meaning;
  if (field == fields->value || !may_hold_values(fields, field) ||
      count_kind(table, fields->first, field, CELL_NUMBER) <=
          count_kind(table, fields->first, field, CELL_TEXT))
    return false;
  switch (known.meaning) {
  case MEANS_COUNT:
  case MEANS_WEIGHT: return false;
  // Between a distance and a similarity, --similarity has chosen.
  case MEANS_DISTANCE: return taken != MEANS_SIMILARITY;
  case MEANS_SIMILARITY: return taken != MEANS_DISTANCE;
  default: break;
  }
  // A number before the objects is an index, and whole numbers beside fractions count something.
  return known.patterns || (field > fields->object[0] && (!is_whole(table, fields, field) ||
                                                          is_whole(table, fields, fields->value)));
}

static bool warn_of_other_values(const Table *table, const PairFields *fields) {
  Reader *reader = table->reader;
  Excerpt taken = field_heading(fields, fields->value);
  // BLAST's identity is what is wanted of it, whatever else it writes.
  if (!fields->rule || fields->signature || (fields->hits && strcasestr(taken.text, "ident")))
    return true;
  for (int k = 0; k < table->head[fields->first].count; k++) {
    if (!may_be_value(table, fields, k)) continue;
    Excerpt other = field_heading(fields, k);
    return warnings_add(
        reader->arena, &reader->data->warnings, "other_value_column",
        "the values are taken from field %d%s%s%s, but may be in field %d%s%s%s; say "
        "which with --value-column",
        number_in_file(fields, fields->value), *taken.text ? " (" : "", taken.text,
        *taken.text ? ")" : "", number_in_file(fields, k), *other.text ? " (" : "", other.text,
        *other.text ? ")" : "");
  }
  return true;
}

bool check_value_column(const Table *table, const PairFields *fields) {
  Reader *reader = table->reader;
  if (fields->value < 0) return refuse_no_value(table, fields);
  if (reader->purpose != PURPOSE_DATA) return true;
  Excerpt heading = field_heading(fields, fields->value);
  Heading known = known_heading(heading.text);
  bool unsaid = known.meaning == MEANS_SIMILARITY && isnan(reader->settings->similarity);
  if (fields->alternative >= 0)
    return fail(reader->error,
                "the values may be in the column '%s', or in '%s' or another; name one with "
                "--value-column%s",
                heading.text, field_heading(fields, fields->alternative).text,
                unsaid ? ", and give --similarity for a similarity" : "");
  if (unsaid)
    return fail(reader->error,
                "field %d, '%s', holds similarities; give --similarity %s to subtract them from "
                "that, or name another field with --value-column",
                number_in_file(fields, fields->value), heading.text,
                known.most ? known.most : "C, the top of their scale,");
  if (known.meaning == MEANS_EITHER && isnan(reader->settings->similarity))
    return warnings_add(reader->arena, &reader->data->warnings, "possible_similarities",
                        "the column '%s' is taken as dissimilarities; if more means closer, give "
                        "--similarity %s",
                        heading.text, known.most) &&
           warn_of_other_values(table, fields);
  bool doubtful = fields->rule && (known.meaning == MEANS_COUNT || may_be_count(table, fields)) &&
                  isnan(reader->settings->similarity);
  int warned = reader->data->warnings.texts.count; // one warning that names the option is enough
  if (!doubtful)
    return warn_of_identities(table, fields) &&
           (reader->data->warnings.texts.count > warned || warn_of_other_values(table, fields));
  return warnings_add(reader->arena, &reader->data->warnings, "possible_counts",
                      "the column '%s' is taken as the dissimilarities, but may be a count or a "
                      "statistic; name the right one with --value-column, and give --similarity if "
                      "more means closer",
                      heading.text);
}

// Where most pairs are given, an object in a single pair is likely another's name, misspelt.
static bool warn_of_strays(Reader *reader) {
  const Data *data = reader->data, *parts = data->subjects ? data->subjects : data;
  int nobj = data->pairs.nobj, *times = NEW(&reader->scratch, int, nobj);
  size_t count = 0;
  for (int part = 0; times && part < MAX(1, data->subject_names.count); part++) {
    const Pairs *pairs = &parts[part].pairs;
    for (size_t k = 0; k < pairs->count; k++) times[pairs->list[k].i]++, times[pairs->list[k].j]++;
    count += pairs->count;
  }
  if (!times || nobj < 6 || most_are_missing(nobj, count)) return times;
  for (int k = 0; k < nobj; k++)
    if (times[k] == 1)
      return warnings_add(reader->arena, &reader->data->warnings, "object_in_one_pair",
                          "%s is in one pair only; check its spelling",
                          excerpt(data->labels.items[k]).text);
  return true;
}

// A small matrix with a fault can pass for pairs of numbered objects, which then hardly recur.
static bool warn_of_few_pairs(const Table *table, const PairFields *fields) {
  Reader *reader = table->reader;
  const Pairs *pairs = &reader->data->pairs;
  bool worded = true;
  for (int side = 0; side < 2; side++)
    worded &= count_kind(table, fields->first, fields->object[side], CELL_NUMBER) == 0;
  if (worded || fields->declared || fields->aside || reader->purpose != PURPOSE_DATA ||
      reader->map || reader->settings->input_format ||
      pairs->count >= (size_t)MAX(2, pairs->nobj - 1))
    return true;
  return warnings_add(reader->arena, &reader->data->warnings, "list_like_matrix",
                      "it is read as a list with too few pairs for a map of its %d objects; if it "
                      "is a matrix, name its layout with --input-format",
                      pairs->nobj);
}

static bool warn_of_respellings(Reader *reader, const StringIndex *index) {
  const Strings *labels = index->strings;
  size_t number;
  for (int k = 0; k < labels->count; k++)
    if (strchr(labels->items[k], '.') && cell_count(labels->items[k], MAX_OBJECTS, &number) &&
        index_find(index, number_text((double)number).text) >= 0)
      return warnings_add(reader->arena, &reader->data->warnings, "similar_labels",
                          "%zu and %s are two objects; if they are one, spell them alike", number,
                          excerpt(labels->items[k]).text);
  return true;
}

// A first pair whose value is lost or mistyped passes for a title or a header.
static bool check_line_above(const Table *table, const PairFields *fields,
                             const StringIndex *index) {
  Reader *reader = table->reader;
  if (!fields->first || table->header) return true;
  const Row *row = &table->head[fields->first - 1];
  const char *a = cell_text(row, fields->object[0]), *b = cell_text(row, fields->object[1]),
             *value = cell_text(row, fields->value);
  if (row->commented || index_find(index, a) < 0 || index_find(index, b) < 0) return true;
  if (fields->header && fields->first > 1 && row[-1].count == row->count && !row[-1].commented &&
      !row_value(row, MIN(fields->value, row->count - 1), &table->dialect, &(double){0},
                 reader->error))
    return false; // the header is above it
  bool is_header = fields->header && (known_heading(value).patterns || is_integer(value) ||
                                      (strlen(a) + strlen(b) == 2 && !is_integer(a)));
  return is_header ||
         warnings_add(reader->arena, &reader->data->warnings, "pair_without_value",
                      "line %ld names two objects but has no value, and is skipped", row->line);
}

bool check_objects(const Table *table, const PairFields *fields) {
  Reader *reader = table->reader;
  StringIndex index = {.strings = &reader->data->labels};
  if (!index_update(&reader->scratch, &index)) return false;
  for (int side = 0; fields->stacked && side < 2; side++)
    if (index_find(&index, cell_text(fields->header, side)) >= 0)
      return fail(reader->error,
                  "line %ld may be a header or a pair; say which with --header yes or no",
                  fields->header->line);
  return check_line_above(table, fields, &index) && warn_of_respellings(reader, &index) &&
         warn_of_strays(reader) && warn_of_few_pairs(table, fields);
}
