#include "read/variables.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

// Numbers under a heading that says nothing are labels all the same, if they are the data's.
static bool find_numbered_labels(Arena *arena, const Data *data, Features *table) {
  Strings numbers = {0};
  StringIndex index = {.strings = &numbers};
  for (int i = 0; i < table->nobj; i++)
    if (!strings_addf(arena, &numbers, "%s", number_text(*profile_of(table, i).value).text))
      return false;
  if (!index_update(arena, &index)) return false;
  int found = 0, nobj = data->pairs.nobj;
  for (int k = 0; k < nobj; k++) found += index_find(&index, data->labels.items[k]) >= 0;
  if (data->labelled ? 2 * found <= nobj : found < nobj) return true;
  if (!data->labelled)
    return fail(arena->error, "its first column may be labels or a variable; head it 'id', or put "
                              "a column of labels before it");
  bool *dropped = NEW(arena, bool, table->nfeat);
  if (!dropped) return false;
  dropped[0] = true, table->labels = numbers;
  return features_drop_features(arena, table, dropped);
}

// As pandas numbers the rows of a table that has no labels.
static bool count_from_zero(const Strings *labels) {
  for (int k = 0; k < labels->count; k++)
    if (strcmp(labels->items[k], number_text(k).text) != 0) return false;
  return true;
}

static const int *find_rows(Arena *arena, Arena *scratch, Data *data, const Features *table,
                            const char *path) {
  const Strings *labels = &table->labels;
  StringIndex index = {.strings = labels};
  if (!index_update(scratch, &index)) return NULL;
  if (index.repeated) {
    fail(arena->error, "the label '%s' occurs twice; keep one row for each object",
         excerpt(index.repeated).text);
    return NULL;
  }
  int nobj = data->pairs.nobj, *row = NEW(scratch, int, nobj);
  int found = row ? match_labels(scratch, &data->labels, labels, row) : 0;
  if (failed(arena->error)) return NULL;
  bool shifted = !data->labelled && count_from_zero(labels) && table->nobj == nobj;
  if (!shifted && (found || (data->labelled && has_own_labels(labels)))) {
    for (int k = 0; k < nobj; k++)
      if (row[k] < 0)
        fail(arena->error, "it has no row for the object %s; add one, labelled as in the data",
             excerpt(data->labels.items[k]).text);
  } else if (table->nobj != nobj)
    fail(arena->error,
         "it has %d rows and the data has %d objects; give both files the same objects, or the "
         "same labels",
         table->nobj, nobj);
  else {
    for (int k = 0; k < nobj; k++) row[k] = k;
    if (data->labelled || has_own_labels(labels))
      warnings_add(arena, &data->warnings, "unlabelled_variables",
                   "%s: %s has no labels, so the rows are taken in the order of the objects", path,
                   data->labelled ? "it" : "the data");
  }
  return failed(arena->error) ? NULL : row;
}

static bool copy_values(Arena *arena, Data *data, const Features *table, const int *row) {
  Variables *variables = &data->variables;
  size_t nobj = (size_t)data->pairs.nobj;
  double *to = variables->value = NEW(arena, double, nobj *(size_t)table->nfeat);
  for (int v = 0; to && v < table->nfeat; v++) {
    const char *name = v < table->names.count ? table->names.items[v] : "";
    if (!(*name ? strings_add(arena, &variables->names, name, strlen(name))
                : strings_addf(arena, &variables->names, "V%d", v + 1)))
      return false;
    for (size_t k = 0; k < nobj; k++)
      if (!isfinite(*to++ = profile_of(table, row[k]).value[v]))
        return fail(arena->error,
                    "the cell in row %s, column %s is %s; fill it in, or remove the column",
                    object_label(table, row[k]).text, feature_name(table, v).text,
                    isnan(to[-1]) ? "empty" : "infinite");
  }
  return to != NULL;
}

bool take_variables(Arena *arena, Data *data, Input *input, Arena *scratch, const char *path) {
  Features *table = &input->features;
  if (!table->nobj || !table->nfeat)
    return fail(arena->error, "it has no column of numbers; give a row for each object, and a "
                              "column for each variable");
  if (!features_make_dense(scratch, table) || (input->may_start_with_labels && table->nfeat > 1 &&
                                               !find_numbered_labels(scratch, data, table)))
    return false;
  const Warnings *warnings = &input->data.warnings;
  for (int k = 0; k < warnings->texts.count; k++)
    warnings_add(arena, &data->warnings, warnings->codes.items[k], "%s: %s", path,
                 warnings->texts.items[k]);
  const int *row = find_rows(arena, scratch, data, table, path);
  return row && copy_values(arena, data, table, row);
}
