// Lists of pairs: two objects by name or number, a value, and perhaps more fields.
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/number.h"
#include "core/sort.h"
#include "read/collect/pair_list.h"
#include "read/formats/plain.h"

#define VALUE_NAMES "distance distances dist d delta dissimilarity dissim value similarity"
#define WEIGHT_NAMES "weight weights w wt"

typedef struct {
  int first;  // the first row of data in the head
  int object; // the field of the first object; an index may come before it
  int value;  // -1 when there is none
  int weight; // 0 when there is none
  bool named; // the header names the value
} Fields;

static bool mostly(const Table *table, int first, int field, CellKind kind) {
  return 2 * count_kind(table, first, field, kind) > table->count - first;
}

static int times_named(const Table *table, int first, int field, const char *name) {
  int count = 0;
  for (int k = first; k < table->count; k++)
    count += strcmp(cell_text(&table->head[k], field), name) == 0;
  return count;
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

// Titles and a header have no number from their third field on.
static int first_pair(const Table *table) {
  for (int at = 0; at < table->count; at++) {
    const Row *row = &table->head[at], *next = row + (at + 1 < table->count);
    bool valued = false;
    if (at && is_among(cell_text(row - 1, 0), VALUE_NAMES) && row[-1].filled == 3 &&
        cell_kind(table, row, 0) == CELL_NUMBER)
      return at;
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
    return at + (table->header == CHOICE_YES ? at == 0
                                             : !table->header && is_numbered_header(table, at));
  }
  return table->count;
}

static void read_header(const Row *header, const Row *data, Fields *fields) {
  int shift = header->count + 1 == data->count; // R gives row names no header
  fields->object = shift || (!*cell_text(header, 0) && *cell_text(header, 1) && data->count > 3);
  if (!shift && is_among(cell_text(header, 0), VALUE_NAMES) && header->filled == 3) {
    *fields = (Fields){.first = fields->first, .object = 1, .value = 0, .named = true};
    return;
  }
  for (int k = header->filled - 1; k + shift >= fields->object + 2; k--) {
    if (is_among(cell_text(header, k), VALUE_NAMES))
      fields->value = k + shift, fields->named = strlen(cell_text(header, k)) > 1;
    if (is_among(cell_text(header, k), WEIGHT_NAMES)) fields->weight = k + shift;
  }
}

static Fields find_fields(const Table *table) {
  Fields fields = {.first = first_pair(table), .value = -1};
  if (fields.first >= table->count) return fields;
  const Row *data = &table->head[fields.first];
  if (fields.first && table->header != CHOICE_NO && data[-1].filled >= 3 &&
      abs(data[-1].count - data->count) <= 1)
    read_header(data - 1, data, &fields);
  if (mostly(table, fields.first, 0, CELL_NUMBER) && mostly(table, fields.first, 2, CELL_TEXT))
    fields.object = 1;
  if (table->row_labels) fields.object = table->row_labels == CHOICE_YES;
  for (int k = fields.object + 2; k < data->count && fields.value < 0; k++)
    if (k != fields.weight && !mostly(table, fields.first, k, CELL_TEXT)) fields.value = k;
  if (fields.value < 0 && fields.weight)
    fields.value = fields.weight, fields.weight = 0; // graph libraries call a length a weight
  return fields;
}

// Programs list an object's pairs together, and no pair twice in a row.
static bool runs_like_pairs(const Table *table, Fields fields) {
  int runs = 0;
  for (const Row *row = table->head + fields.first + 1; row < table->head + table->count; row++) {
    int same = 0;
    for (int field = fields.object; field < fields.object + 2; field++)
      same += strcmp(cell_text(row, field), cell_text(row - 1, field)) == 0;
    if (same == 2) return false;
    runs += same;
  }
  return 2 * runs >= table->count - fields.first;
}

bool is_pair_table(const Table *table) {
  Fields fields = find_fields(table);
  if (fields.value < 0) return false;
  int width = table->head[fields.first].count, regular = 0, rows = table->count - fields.first;
  bool overlap = false, text[2];
  for (int side = 0; side < 2; side++)
    text[side] = mostly(table, fields.first, fields.object + side, CELL_TEXT);
  for (int k = fields.first; k < table->count; k++) {
    const Row *row = &table->head[k];
    bool named = true;
    for (int field = fields.object; field < fields.object + 2; field++)
      named &= text[0] || text[1] || cell_kind(table, row, field) == CELL_TEXT ||
               cell_count(cell_text(row, field), MAX_OBJECTS, &(size_t){0}) || fields.named;
    regular += named && row->count >= width && row->filled <= width;
    overlap = overlap ||
              times_named(table, fields.first, fields.object, cell_text(row, fields.object + 1));
  }
  if (10 * regular < 7 * rows) return false;
  // More fields must not be those of a table of features or counts.
  if (fields.named || (width - fields.object <= 4 && (text[0] == text[1] || overlap))) return true;
  if (text[0] != text[1] || fields.value != fields.object + 2) return false;
  return text[0] ? overlap || mostly(table, fields.first, width - 1, CELL_TEXT)
                 : overlap && runs_like_pairs(table, fields);
}

static int object_named(Reader *reader, StringIndex *index, const Row *row, int field) {
  const char *name = cell_label(cell_text(row, field));
  size_t number; // NumPy writes object numbers as reals
  NumberText plain;
  if (strchr(name, '.') && cell_count(name, MAX_OBJECTS, &number))
    plain = number_text((double)number), name = plain.text;
  int object = index_find(index, name);
  if (object >= 0) return object;
  if (!*name)
    fail(reader->error, "line %ld, field %d names no object; fill it in", row->line, field + 1);
  return add_label(reader, &reader->data->labels, name) && index_update(&reader->scratch, index)
             ? reader->data->labels.count - 1
             : -1;
}

// Numbered objects go in the order of their numbers, not of their first lines.
static bool order_by_number(Reader *reader, PairList *list) {
  Data *data = reader->data;
  size_t nobj = (size_t)data->labels.count;
  for (size_t k = 0; k < nobj; k++)
    if (!is_integer(data->labels.items[k])) return true;
  Keyed order;
  int *to = NEW(&reader->scratch, int, nobj);
  char **sorted = NEW(reader->arena, char *, nobj);
  if (!keyed_new(&reader->scratch, nobj, &order)) return false;
  for (size_t k = 0; k < nobj; k++)
    order.key[k] = strtoull(data->labels.items[k], NULL, 10), order.position[k] = (uint32_t)k;
  if (!sort_keyed(reader->error, order, nobj)) return false;
  for (size_t k = 0; k < nobj; k++)
    sorted[k] = data->labels.items[order.position[k]], to[order.position[k]] = (int)k;
  for (size_t k = 0; k < data->pairs.count; k++)
    data->pairs.list[k] = pair_of(to[data->pairs.list[k].i], to[data->pairs.list[k].j]);
  if (nobj) list->diagonal.worst_object = to[list->diagonal.worst_object];
  data->labels.items = sorted;
  return true;
}

// Where most pairs are given, an object in a single pair is likely another's name, misspelt.
static bool warn_of_strays(Reader *reader) {
  const Data *data = reader->data;
  int nobj = data->pairs.nobj, *times = NEW(&reader->scratch, int, nobj);
  if (!times || nobj < 6 || most_are_missing(nobj, data->pairs.count)) return times;
  for (size_t k = 0; k < data->pairs.count; k++)
    times[data->pairs.list[k].i]++, times[data->pairs.list[k].j]++;
  for (int k = 0; k < nobj; k++)
    if (times[k] == 1)
      return strings_addf(reader->arena, &reader->data->warnings,
                          "%s is in one pair only; check its spelling",
                          excerpt(data->labels.items[k]).text);
  return true;
}

bool read_pair_table(Table *table) {
  Reader *reader = table->reader;
  Fields fields = find_fields(table);
  if (fields.value < 0)
    return fail(reader->error, "no line has two objects and then a value; check --input-format");
  PairList list = {.reader = reader, .weighted = fields.weight, .unit = "line"};
  StringIndex index = {.strings = &reader->data->labels};
  int width = table->head[fields.first].count,
      least = MAX(MAX(fields.value, fields.weight), fields.object + 1) + 1;
  table->taken = fields.first;
  for (Row *row; (row = table_next(table));) {
    double delta, weight = 1;
    if (row->count < least || row->filled > width ||
        (table->dialect.separator == ' ' && row->count != width))
      return fail(reader->error,
                  "line %ld has %d fields, and the pairs before it have %d; write NA for a missing "
                  "value, and quote labels that hold a separator",
                  row->line, row->filled, width);
    int a = object_named(reader, &index, row, fields.object),
        b = object_named(reader, &index, row, fields.object + 1);
    if (failed(reader->error) || !table_values(table, row, fields.value, 1, &delta) ||
        (fields.weight &&
         !row_value(row, fields.weight, &table->dialect, &weight, reader->error)) ||
        !list_add(&list, a, b, delta, weight, row->line))
      return false;
  }
  reader->data->pairs.nobj = reader->data->labels.count;
  describe_layout(reader, "pair list, values in field %d", fields.value + 1);
  if (fields.weight) describe_layout(reader, ", weights in field %d", fields.weight + 1);
  if (failed(reader->error) || !order_by_number(reader, &list)) return false;
  if (list_finish(&list)) return warn_of_strays(reader);
  bool numbers =
      !fields.named && cell_kind(table, &table->head[fields.first], fields.object) == CELL_NUMBER;
  return numbers &&
         fail_at(reader->error, "read as a pair list (for a table of features, name a --metric)");
}
