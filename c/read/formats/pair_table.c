// Lists of pairs: two objects by name or number, a value, and perhaps more fields.
#include "read/formats/pair_table.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "parallel/sort.h"
#include "read/collect/pair_list.h"
#include "read/collect/sample_ids.h"
#include "read/collect/subjects.h"
#include "read/formats/pair_checks.h"

typedef struct {
  Reader *reader;
  const PairFields *fields;
  StringIndex index;
  char *key; // of the last sample
  StringIndex subjects;
  PairList *lists; // one for each of them
} Naming;

// Such as 2.0.
static bool is_whole_real(const char *name) {
  const char *point = name + strspn(name, "0123456789");
  return point > name && *point == '.' && !point[1 + strspn(point + 1, "0")];
}

static bool has_families(const PairFields *fields) {
  return fields->family[0] >= 0 || fields->sample[0] >= 0;
}

static const char *optional_cell(const Row *row, int field) {
  return field < 0 ? "" : cell_text(row, field);
}

// -1 after a failure. Names keep their spelling, but NumPy writes the object 1 as 1.000e+00.
static int object_named(Naming *naming, const Row *row, int side) {
  Reader *reader = naming->reader;
  const PairFields *fields = naming->fields;
  const char *name = cell_label(cell_text(row, fields->object[side])), *point = strchr(name, '.');
  size_t number;
  NumberText plain;
  if (point && (fields->whole_numbers || strchr(point, '+')) &&
      cell_count(name, MAX_OBJECTS, &number))
    plain = number_text((double)number), name = plain.text;
  if (!*name)
    fail(reader->error, "line %ld, field %d names no object; fill it in", row->line,
         number_in_file(fields, fields->object[side]));
  else if (has_families(fields) &&
           sample_key(&reader->scratch, &naming->key, optional_cell(row, fields->family[side]),
                      name, optional_cell(row, fields->sample[side])))
    name = naming->key;
  int object = index_find(&naming->index, name);
  if (object >= 0) return object;
  return add_label(reader, &reader->data->labels, name) &&
                 index_update(&reader->scratch, &naming->index)
             ? reader->data->labels.count - 1
             : -1;
}

// -1 after a failure. A new subject's list starts as `blank`.
static int subject_named(Naming *naming, const Row *row, const PairList *blank) {
  Reader *reader = naming->reader;
  const char *name = cell_label(row->aside_text);
  size_t number;
  NumberText plain;
  if (strchr(name, '.') && strchr(name, '+') && cell_count(name, MAX_OBJECTS, &number))
    plain = number_text((double)number), name = plain.text;
  int subject = index_find(&naming->subjects, name);
  if (subject >= 0) return subject;
  if (!*name)
    fail(reader->error, "line %ld, field %d names no subject; fill it in", row->line, row->aside);
  subject = reader->data->subject_names.count;
  if (!add_subject(reader, name) || !index_update(&reader->scratch, &naming->subjects) ||
      !RESERVE(&reader->scratch, naming->lists, (size_t)subject + 1))
    return -1;
  naming->lists[subject] = *blank;
  return subject;
}

// Numbered objects go in the order of their numbers, not of their first lines.
static bool order_by_number(Reader *reader, PairList *list) {
  Data *data = reader->data;
  size_t nobj = (size_t)data->labels.count;
  for (size_t k = 0; k < nobj; k++)
    if (!is_integer(data->labels.items[k]) && !is_whole_real(data->labels.items[k])) return true;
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

static bool has_its_fields(const Table *table, const PairFields *fields, const Row *row) {
  const Row *first = &table->head[fields->first];
  if (row->count <= MAX(MAX(fields->value, fields->weight), fields->object[1]) ||
      row->filled > first->count)
    return false;
  if (table->dialect.separator != ' ') return row->count >= first->count || !fields->rigid;
  // Between spaces, an empty last field leaves its separator behind.
  return row->count + (fields->rigid && row->ends_in_space && !first->ends_in_space) >=
         first->count;
}

static bool read_lines(Table *table, const PairFields *fields, Naming *naming, PairList *list) {
  Reader *reader = table->reader;
  table->taken = fields->first;
  for (Row *row; (row = table_next(table));) {
    double delta, weight = 1;
    if (!has_its_fields(table, fields, row))
      return fail(reader->error,
                  "line %ld has %d fields, and the pairs before it have %d; write NA for a missing "
                  "value, and quote labels that hold a separator",
                  row->line, row->filled + (table->aside && *row->aside_text),
                  table->head[fields->first].count + (table->aside > 0));
    int a = object_named(naming, row, 0), b = object_named(naming, row, 1);
    int subject = table->aside ? subject_named(naming, row, list) : -1;
    if (failed(reader->error) || !table_values(table, row, fields->value, 1, &delta) ||
        (list->weighted &&
         !row_value(row, fields->weight, &table->dialect, &weight, reader->error)))
      return false;
    if (subject >= 0) enter_subject(reader, subject);
    bool added =
        list_add(subject >= 0 ? &naming->lists[subject] : list, a, b, delta, weight, row->line);
    if (subject >= 0 ? !leave_subject(reader) : !added) return false;
  }
  reader->data->pairs.nobj = reader->data->labels.count;
  return !failed(reader->error) &&
         (!has_families(fields) || label_samples(reader, &reader->data->labels));
}

static bool finish_subjects(Reader *reader, PairList *lists) {
  for (int k = 0; k < reader->data->subject_names.count; k++) {
    enter_subject(reader, k);
    list_finish(&lists[k]);
    if (!leave_subject(reader)) return false;
  }
  return true;
}

static bool note_plan(Reader *reader, const PairFields *fields) {
  describe_layout(reader, "pair list, values in field %d", number_in_file(fields, fields->value));
  if (fields->weight >= 0)
    describe_layout(reader, ", weights in field %d", number_in_file(fields, fields->weight));
  if (fields->aside) describe_layout(reader, ", subjects in field %d", fields->aside);
  if (fields->signature) describe_layout(reader, ", from %s", fields->signature->tool);
  if (fields->stacked && !plan_option(reader, "header", "yes",
                                      "two names that are no objects, and 0, head a stacked frame"))
    return false;
  // Where a heading is a number, the same number on the command line would mean that column.
  Excerpt heading = field_heading(fields, fields->value);
  return !fields->rule || plan_option(reader, "value-column",
                                      is_integer(heading.text)
                                          ? heading.text
                                          : number_text(number_in_file(fields, fields->value)).text,
                                      fields->rule);
}

bool read_pair_table(Table *table, const Row *header) {
  Reader *reader = table->reader;
  PairFields fields = find_pair_fields(table, header);
  PairList list = {
      .reader = reader, .weighted = fields.weight >= 0, .hits = fields.hits, .unit = "line"};
  Naming naming = {reader, &fields, .index.strings = &reader->data->labels,
                   .subjects.strings = &reader->data->subject_names};
  reader->has_value_column = true;
  if (!check_value_column(table, &fields) || !note_plan(reader, &fields) ||
      !read_lines(table, &fields, &naming, &list))
    return false;
  if (naming.lists) return finish_subjects(reader, naming.lists) && check_objects(table, &fields);
  if (!order_by_number(reader, &list)) return false;
  list.may_have_subjects = reader->purpose == PURPOSE_DATA && !fields.signature &&
                           table->head[fields.first].filled > 3 + list.weighted;
  if (list_finish(&list)) return check_objects(table, &fields);
  bool numbers = !fields.declared &&
                 cell_kind(table, &table->head[fields.first], fields.object[0]) == CELL_NUMBER;
  return numbers &&
         fail_at(reader->error, "read as a pair list (for a table of features, name a --metric)");
}
