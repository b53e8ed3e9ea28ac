#include "read/unfold.h"

#include <math.h>

#include "read/formats/label_file.h"

static bool add_side(Reader *reader, const Strings *names, int count, const char *stem) {
  Strings *labels = &reader->data->labels;
  for (int k = 0; k < count; k++)
    if (!(k < names->count && *names->items[k]
              ? add_label(reader, labels, names->items[k])
              : strings_addf(reader->arena, labels, "%s%d", stem, k + 1)))
      return false;
  return true;
}

static bool list_cells(Arena *arena, const Features *table, Pairs *pairs) {
  size_t present = 0;
  for (size_t k = 0; k < features_stored(table); k++) present += !isnan(table->value[k]);
  *pairs = (Pairs){table->nobj + table->nfeat, 0, NEW(arena, Pair, present),
                   .delta = new_values(arena, present)};
  if (!pairs->delta) return false;
  const double *value = table->value;
  for (int row = 0; row < table->nobj; row++)
    for (int column = 0; column < table->nfeat; column++, value++) {
      if (isnan(*value)) continue;
      pairs->list[pairs->count] = (Pair){table->nobj + column, row};
      stored_delta(pairs)[pairs->count++] = *value;
    }
  return true;
}

bool table_to_pairs(Reader *reader) {
  Features *table = &reader->input->features;
  Data *data = reader->data;
  if (table->nobj < (reader->settings->fix ? 1 : 2) || table->nfeat < 2 ||
      table->nobj + table->nfeat > MAX_OBJECTS)
    return fail(reader->error,
                "it has %d by %d values; give a row for each person and a column for each item, "
                "with at least two of each",
                table->nobj, table->nfeat);
  data->nrow = table->nobj;
  bool done = features_make_dense(reader->arena, table) &&
              add_side(reader, &table->labels, table->nobj, ROW_STEM) &&
              add_side(reader, &table->names, table->nfeat, COLUMN_STEM) &&
              list_cells(reader->arena, table, &data->pairs);
  features_release(reader->arena, table);
  return done && find_labels(reader, data->pairs.nobj);
}
