#include "read/layout/pair_fields.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool mostly(const Table *table, int first, int field, CellKind kind) {
  return 2 * count_kind(table, first, field, kind) > table->count - first;
}

static int times_named(const Table *table, int first, int field, const char *name) {
  int count = 0;
  for (int k = first; k < table->count; k++)
    count += strcmp(cell_text(&table->head[k], field), name) == 0;
  return count;
}

// Programs list an object's pairs together, and no pair twice in a row.
static bool runs_like_pairs(const Table *table, int first, int object) {
  int runs = 0;
  for (const Row *row = table->head + first + 1; row < table->head + table->count; row++) {
    int same = 0;
    for (int field = object; field < object + 2; field++)
      same += strcmp(cell_text(row, field), cell_text(row - 1, field)) == 0;
    if (same == 2) return false;
    runs += same;
  }
  return 2 * runs >= table->count - first;
}

// pandas heads unnamed columns with numbers: "0,1,2", ",,0" or "level_0,level_1,0".
static bool is_numbered_header(const Table *table, int at) {
  const Row *row = &table->head[at];
  const char *first = cell_text(row, 0), *last = cell_text(row, row->filled - 1);
  if (!*first || strcmp(first, "level_0") == 0) return true;
  for (int k = 0; k < row->filled; k++)
    if (!is_integer(cell_text(row, k)) || strtol(cell_text(row, k), NULL, 10) != k) return false;
  for (int k = at + 1; k < table->count; k++)
    if (is_integer(cell_text(&table->head[k], 0)) && is_integer(cell_text(&table->head[k], 2)))
      return false;
  return *last;
}

// A stacked frame is headed by the names of its axes and 0. Those names are no objects.
static bool is_stacked_header(const Table *table, int at) {
  const Row *row = &table->head[at];
  if (row->filled != 3 || strcmp(cell_text(row, 2), "0") != 0 || at + 2 >= table->count ||
      cell_kind(table, row, 0) != CELL_TEXT || cell_kind(table, row, 1) == CELL_NUMBER)
    return false;
  for (int k = 0; k < 4; k++)
    if (times_named(table, at + 1, k / 2, cell_text(row, k % 2))) return false;
  return table->whole || runs_like_pairs(table, at + 1, 0);
}

static bool names_value(const char *text) {
  return known_heading(text).meaning == MEANS_DISTANCE || is_among(text, "similarity");
}

// Titles and a header have no number from their third field on, nor one under a value's heading.
static int first_valued_row(const Table *table) {
  for (int at = 0; at < table->count; at++) {
    const Row *row = &table->head[at], *next = row + (at + 1 < table->count);
    bool valued = false;
    for (int k = 0; k < 2 && at && row[-1].filled == row->filled && row->filled >= 3; k++)
      if (cell_kind(table, row, k) == CELL_NUMBER && names_value(cell_text(row - 1, k))) return at;
    for (int k = 2; k < row->count; k++) valued |= cell_kind(table, row, k) == CELL_NUMBER;
    valued |= row->count == next->count &&
              isdigit((unsigned char)*cell_text(row, 2)); // or a mistyped one
    if (row->commented || row->count < 3 ||
        (!valued && (row->filled < 2 || cell_kind(table, row, 2) == CELL_TEXT)))
      continue;
    bool mistyped =
        valued && cell_kind(table, row, 2) == CELL_TEXT && cell_kind(table, next, 2) == CELL_NUMBER;
    if (table->dialect.separator == ' ' && (mistyped || row->count != next->count) &&
        at + 2 < table->count && next->count == next[1].count)
      continue; // a title with numbers
    return at;
  }
  return table->count;
}

static void find_header(const Table *table, PairFields *fields) {
  int at = first_valued_row(table);
  if (at < table->count && table->header == CHOICE_YES) at += at == 0;
  else if (at < table->count && !table->header)
    at += is_numbered_header(table, at) || (fields->stacked = is_stacked_header(table, at));
  fields->first = at;
  if (!at || at == table->count || table->header == CHOICE_NO) return;
  const Row *data = &table->head[at];
  if (data[-1].filled < 3 || abs(data[-1].count - data->count) > 1) return;
  fields->header = data - 1;
  fields->shift = data[-1].count + 1 == data->count; // R gives row names no heading
}

Excerpt field_heading(const PairFields *fields, int field) {
  if (fields->header || !fields->signature)
    return excerpt(fields->header && field >= fields->shift
                       ? cell_text(fields->header, field - fields->shift)
                       : "");
  const char *at = fields->signature->headings;
  for (; field > 0 && *at; field--) at += strcspn(at, " "), at += *at == ' ';
  Excerpt heading = {0};
  memcpy(heading.text, at, strcspn(at, " "));
  return heading;
}

static Meaning meaning_of(const PairFields *fields, int field) {
  return known_heading(field_heading(fields, field).text).meaning;
}

static int field_headed(const PairFields *fields, int width, const char *headings) {
  for (int k = 0; headings && k < width; k++)
    if (is_among(field_heading(fields, k).text, headings)) return k;
  return NO_FIELD;
}

// A tool's headings say where the objects are. A matrix, too, may have columns ID1 and ID2, but it
// has no heading that means anything.
static bool find_headed_objects(PairFields *fields, int width) {
  const ObjectHeadings *known;
  for (int k = 0; (known = object_headings(k)); k++) {
    int a = field_headed(fields, width, known->name[0]),
        b = field_headed(fields, width, known->name[1]);
    bool meant = field_headed(fields, width, known->family[0]) >= 0;
    for (int field = 0; a >= 0 && b >= 0 && field < width; field++)
      meant |= meaning_of(fields, field) != MEANS_NOTHING;
    if (a < 0 || b < 0 || !meant) continue;
    for (int side = 0; side < 2; side++) {
      int which = side != (a > b); // in the order of the line
      fields->object[side] = which ? b : a;
      fields->family[side] = field_headed(fields, width, known->family[which]);
      fields->sample[side] = field_headed(fields, width, known->sample[which]);
    }
    fields->hits = is_among(field_heading(fields, a).text, "qseqid qaccver qacc");

    return fields->declared = true;
  }
  return false;
}

// Otherwise they are side by side, perhaps after an index or the value.
static void find_plain_objects(const Table *table, PairFields *fields, int width) {
  const Row *header = fields->header;
  bool led =
      header && (fields->shift || (!*cell_text(header, 0) && *cell_text(header, 1) && width > 3) ||
                 (header->filled == 3 && names_value(cell_text(header, 0))));
  led |= mostly(table, fields->first, 0, CELL_NUMBER) && mostly(table, fields->first, 2, CELL_TEXT);
  if (table->row_labels) led = table->row_labels == CHOICE_YES;
  fields->object[0] = led, fields->object[1] = led + 1;
}

bool may_hold_values(const PairFields *fields, int field) {
  for (int side = 0; side < 2; side++)
    if (field == fields->object[side] || field == fields->family[side] ||
        field == fields->sample[side])
      return false;
  return true;
}

// The first field from `from` on whose heading has this meaning.
static int field_meaning(const PairFields *fields, int from, int width, Meaning meaning) {
  for (int k = from; k < width && (fields->header || fields->signature); k++)
    if (may_hold_values(fields, k) && meaning_of(fields, k) == meaning) return k;
  return NO_FIELD;
}

static int first_number(const Table *table, const PairFields *fields, int from, int width) {
  for (int k = from; k < width; k++)
    if (may_hold_values(fields, k) && k != fields->weight &&
        !mostly(table, fields->first, k, CELL_TEXT))
      return k;
  return NO_FIELD;
}

// A heading comes before a number: a column may be headed 0.
static int field_asked_for(const PairFields *fields, int width, const char *asked) {
  size_t number;
  Excerpt name = excerpt(asked);
  for (int exact = 1; exact >= 0; exact--)
    for (int k = 0; k < width && *asked; k++)
      if ((exact ? strcmp : strcasecmp)(field_heading(fields, k).text, name.text) == 0)
        return may_hold_values(fields, k) ? k : NO_FIELD;
  for (int k = 0; k < width && is_integer(asked) && cell_count(asked, width + 1, &number); k++)
    if (number_in_file(fields, k) == (int)number && may_hold_values(fields, k)) return k;
  return NO_FIELD;
}

static void choose(PairFields *fields, int value, const char *rule) {
  fields->value = value;
  fields->rule = fields->signature ? fields->signature->rule : rule;
}

static void find_value(const Table *table, PairFields *fields, int width) {
  const Reader *reader = table->reader;
  bool similar = reader->purpose == PURPOSE_DATA && !isnan(reader->settings->similarity),
       leads = fields->header && !fields->shift && width == 3 && fields->object[0] == 1;
  int from = fields->declared || leads ? 0 : fields->object[1] + 1;
  fields->weight = field_meaning(fields, from, width, MEANS_WEIGHT);
  int distance = field_meaning(fields, from, width, MEANS_DISTANCE),
      similarity = field_meaning(fields, from, width, MEANS_SIMILARITY),
      number = first_number(table, fields, leads ? 0 : fields->object[0] + 1, width);
  bool counts = number >= 0 && meaning_of(fields, number) == MEANS_COUNT,
       tool = fields->declared && (fields->family[0] >= 0 || number < 0 || counts);
  if (asks_for_column(reader))
    fields->value = field_asked_for(fields, width, reader->settings->value_column);
  else if (distance >= 0 && !(similar && similarity >= 0))
    choose(fields, distance, "the column that is headed as a distance holds the values");
  else if (similarity >= 0 && (tool || counts || distance >= 0 || similarity == number ||
                               is_among(field_heading(fields, similarity).text, "similarity"))) {
    choose(fields, similarity, "the column that is headed as a similarity holds the values");
    if (similarity != number)
      fields->alternative = field_meaning(fields, similarity + 1, width, MEANS_SIMILARITY);
  } else if (number >= 0) {
    choose(fields, number, "the first number after the two objects is the value");
    if (counts || tool) fields->alternative = first_number(table, fields, number + 1, width);
  } else choose(fields, fields->weight, "graph libraries call a length a weight");
  if (fields->weight == fields->value) fields->weight = NO_FIELD;
  Excerpt heading = field_heading(fields, MAX(0, fields->value));
  fields->declared |= names_value(heading.text) && heading.text[1];
}

// pandas writes one column of object numbers as 2 and the other, if it has held a NaN, as 2.0.
static bool mixes_spellings(const Table *table, const PairFields *fields) {
  int plain[2] = {0, 0}, rows = table->count - fields->first;
  for (const Row *row = table->head + fields->first; row < table->head + table->count; row++)
    for (int side = 0; side < 2; side++) {
      const char *name = cell_text(row, fields->object[side]);
      if (!cell_count(name, MAX_OBJECTS, &(size_t){0})) return false;
      plain[side] += is_integer(name);
    }
  return abs(plain[0] - plain[1]) == rows;
}

PairFields find_pair_fields(const Table *table, const Row *header) {
  PairFields fields = {.family = {NO_FIELD, NO_FIELD},
                       .sample = {NO_FIELD, NO_FIELD},
                       .value = NO_FIELD,
                       .weight = NO_FIELD,
                       .alternative = NO_FIELD,
                       .aside = table->aside,
                       .header = header};
  if (!header) find_header(table, &fields);
  if (fields.first >= table->count) return fields;
  int width = table->head[fields.first].count;
  if (!fields.header && table->row_labels != CHOICE_YES &&
      (mostly(table, fields.first, 1, CELL_TEXT) || runs_like_pairs(table, fields.first, 0) ||
       times_named(table, fields.first, 0, cell_text(&table->head[fields.first], 0)) > 1))
    fields.signature = find_signature(table, fields.first);
  if (!((fields.header || fields.signature) && find_headed_objects(&fields, width)))
    find_plain_objects(table, &fields, width);
  find_value(table, &fields, width);
  fields.rigid =
      fields.signature || fields.hits || (fields.declared && fields.value > fields.object[1] + 1);
  fields.whole_numbers = mixes_spellings(table, &fields);
  return fields;
}

// Pairs that share no object make no map. Words in both fields are objects all the same.
static bool no_object_recurs(const Table *table, const PairFields *fields) {
  if (!table->whole || table->count - fields->first < 2) return false;
  for (int k = fields->first; k < table->count; k++)
    for (int side = 0; side < 2; side++) {
      const char *name = cell_text(&table->head[k], fields->object[side]);
      if (times_named(table, fields->first, fields->object[0], name) +
              times_named(table, fields->first, fields->object[1], name) >
          1)
        return false;
    }
  return true;
}

// A header that names the rows is that of a matrix, however faulty.
static bool header_names_rows(const Table *table, const PairFields *fields) {
  int named = 0;
  for (int k = 0; fields->header && k < fields->header->filled; k++)
    named += cell_kind(table, fields->header, k) == CELL_TEXT &&
             times_named(table, fields->first, 0, cell_text(fields->header, k)) == 1;
  return named > 1 && 2 * named > table->count - fields->first;
}

bool is_pair_table(const Table *table) {
  PairFields fields = find_pair_fields(table, NULL);
  if (fields.value < 0) return false;
  int first = fields.first, object = fields.object[0], width = table->head[first].count;
  int regular = 0;
  // Numbers such as 1.10 are names where they recur as names do.
  bool repeats = width == 3 && table->count - first > 5 && runs_like_pairs(table, first, object) &&
                 times_named(table, first, object, cell_text(&table->head[first], object + 1));
  bool overlap = false, text[2];
  for (int side = 0; side < 2; side++)
    text[side] = mostly(table, first, fields.object[side], CELL_TEXT);
  for (const Row *row = table->head + first; row < table->head + table->count; row++) {
    bool named = true;
    for (int side = 0; side < 2; side++)
      named &= text[0] || text[1] || cell_kind(table, row, fields.object[side]) == CELL_TEXT ||
               cell_count(cell_text(row, fields.object[side]), MAX_OBJECTS, &(size_t){0}) ||
               fields.declared || repeats;
    regular += named && row->count >= width && row->filled <= width;
    overlap = overlap || times_named(table, first, object, cell_text(row, fields.object[1]));
  }
  if (10 * regular < 7 * (table->count - first)) return false;
  if (!fields.declared && !(text[0] && text[1]) &&
      (no_object_recurs(table, &fields) || header_names_rows(table, &fields)))
    return false;
  // More fields must not be those of a table of features or counts.
  if (fields.declared || (width - object <= 4 && (text[0] == text[1] || overlap))) return true;
  if (text[0] != text[1] || fields.value < object + 2) return false;
  if (fields.value > object + 2 && !fields.header) return false;
  return text[0]
             ? overlap || (fields.value == object + 2 && mostly(table, first, width - 1, CELL_TEXT))
             : overlap && runs_like_pairs(table, first, object);
}
