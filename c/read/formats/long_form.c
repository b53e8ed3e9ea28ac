#include "read/formats/long_form.h"

#include "read/collect/feature_table.h"

static int place_of(Reader *reader, Strings *names, StringIndex *index, const Row *row, int field) {
  const char *name = cell_label(cell_text(row, field));
  if (!*name)
    fail(reader->error, "line %ld, field %d has no name; fill it in", row->line, field + 1);
  if (!index_update(&reader->scratch, index)) return -1;
  int place = index_find(index, name);
  return place >= 0 ? place : add_label(reader, names, name) ? names->count - 1 : -1;
}

static bool warn_of_doubts(Reader *reader, const FeaturePlan *plan, const StringIndex *samples) {
  const Strings *names = &reader->input->features.names;
  int both = 0, used = 0;
  for (int k = 0; k < names->count; k++)
    both += !is_integer(names->items[k]) && index_find(samples, names->items[k]) >= 0;
  for (int k = plan->outline.open_corner; k < plan->outline.width; k++) used += !plan->skipped[k];
  const char *doubt = 2 * both > names->count
                          ? "both columns name the same things; if the file lists pairs with their "
                            "dissimilarities, name no --metric"
                      : used > 3
                          ? "its other columns are left out; for a table with a row for each "
                            "object, give --row-labels yes"
                          : NULL;
  return !doubt || warnings_add(reader->arena, &reader->data->warnings, "doubtful_long_form",
                                "the file is read as counts in long form, and %s", doubt);
}

bool read_long_form(Table *table, const FeaturePlan *plan, LongForm form) {
  Reader *reader = table->reader;
  Features *features = &reader->input->features;
  StringIndex samples = {.strings = &features->labels}, names = {.strings = &features->names};
  Entries entries = {0};
  int needed = 1 + MAX(form.amount, MAX(form.sample, form.feature));
  for (Row *row; !failed(reader->error) && (row = table_next(table));) {
    Entry entry = {.row = place_of(reader, &features->labels, &samples, row, form.sample),
                   .column = place_of(reader, &features->names, &names, row, form.feature)};
    if (row->count < needed || row->filled > plan->outline.width)
      fail(reader->error, "line %ld has %d fields, and the other rows have %d; correct it",
           row->line, row->filled, plan->outline.width);
    if (table_values(table, row, form.amount, 1, &entry.value))
      entries_add(reader, &entries, entry);
  }
  features->nobj = features->labels.count, features->nfeat = features->names.count;
  describe_layout(reader, "counts in long form");
  if (failed(reader->error) || !features_from_entries(reader, &entries))
    return fail_at(reader->error, "read as counts in long form (sample, feature, count)");
  return index_update(&reader->scratch, &samples) && warn_of_doubts(reader, plan, &samples) &&
         features_orient(reader, OBJECTS_ROWS, "in long form the samples are the objects");
}
