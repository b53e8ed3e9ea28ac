#include "read/collect/feature_table.h"

#include <string.h>

// Empty rows and columns cost memory, so a small file must not claim too many.
enum { MAX_UNUSED_LINES = 10000000 };

bool entries_add(Reader *reader, Entries *entries, Entry entry) {
  if (!RESERVE(&reader->scratch, entries->items, entries->count + 1)) return false;
  entries->items[entries->count++] = entry;
  return true;
}

static bool refuse_repeats(const Features *features, Error *error) {
  for (int i = 0; i < features->nobj; i++) {
    Profile profile = profile_of(features, i);
    for (int k = 1; k < profile.count; k++)
      if (column_at(profile, k) == column_at(profile, k - 1))
        return fail(error, "it gives the value of %s and %s twice; add them up, or keep one",
                    object_label(features, i).text, feature_name(features, profile.column[k]).text);
  }
  return true;
}

// A counting sort by column builds the transpose. Transposing that leaves each row sorted.
bool features_from_entries(Reader *reader, Entries *entries) {
  Features *features = &reader->input->features;
  if ((size_t)MAX(features->nobj, features->nfeat) > entries->count + MAX_UNUSED_LINES)
    return fail(reader->error, "it claims %d rows and %d columns for %zu entries; check its sizes",
                features->nobj, features->nfeat, entries->count);
  Features turned = {.nobj = features->nfeat,
                     .nfeat = features->nobj,
                     .labels = features->names,
                     .names = features->labels,
                     .value = NEW(reader->arena, double, entries->count),
                     .column = NEW(reader->arena, int32_t, entries->count),
                     .start = NEW(reader->arena, size_t, (size_t)features->nfeat + 2)};
  if (failed(reader->error)) return false;
  for (size_t k = 0; k < entries->count; k++) turned.start[entries->items[k].column + 2]++;
  for (int k = 0; k < turned.nobj; k++) turned.start[k + 2] += turned.start[k + 1];
  for (size_t k = 0; k < entries->count; k++) {
    Entry entry = entries->items[k];
    size_t at = turned.start[entry.column + 1]++;
    turned.value[at] = entry.value, turned.column[at] = entry.row;
  }
  arena_release(&reader->scratch, entries->items);
  *features = turned;
  return features_transpose(reader->arena, features) && refuse_repeats(features, reader->error);
}

// The length of the heading if the list starts with it, else 0. A heading may hold commas.
static size_t leads(const char *list, const char *heading) {
  size_t length = strlen(heading);
  return strncmp(list, heading, length) == 0 && strchr(",", list[length]) ? length : 0;
}

// Marks the first column of the list, and returns the length of its name; 0 if there is none.
static size_t mark_first(const char *list, const Strings *headings, int width, bool *skipped) {
  size_t longest = 0, number;
  for (int k = 0; k < headings->count; k++) longest = MAX(longest, leads(list, headings->items[k]));
  for (int k = 0; longest && k < headings->count; k++)
    skipped[k] |= leads(list, headings->items[k]) == longest;
  if (longest) return longest;
  char digits[16] = {0};
  size_t length = strcspn(list, ",");
  if (length >= sizeof digits || !cell_count(memcpy(digits, list, length), width, &number) ||
      !number)
    return 0;
  skipped[number - 1] = true;
  return length;
}

bool *skipped_columns(Reader *reader, const Strings *headings, int width) {
  bool *skipped = NEW(&reader->scratch, bool, width);
  const char *list = reader->purpose == PURPOSE_DATA ? reader->settings->skip_columns : NULL;
  while (skipped && list && *(list += strspn(list, ", "))) {
    size_t length = mark_first(list, headings, width, skipped);
    Strings name = {0};
    if (!length && strings_add(&reader->scratch, &name, list, strcspn(list, ",")))
      fail(reader->error,
           "--skip-columns: no column is headed '%s'; give a heading as the file spells it, or a "
           "number from 1 to %d",
           excerpt(name.items[0]).text, width);
    if (!length) return NULL;
    list += length;
  }
  return skipped;
}

bool features_skip_columns(Reader *reader) {
  Features *features = &reader->input->features;
  if (!reader->settings->skip_columns) return true;
  const bool *skipped = skipped_columns(reader, &features->names, features->nfeat);
  return skipped && features_drop_features(reader->arena, features, skipped);
}

bool features_orient(Reader *reader, Objects side, const char *rule) {
  if (reader->purpose != PURPOSE_DATA && reader->form != FORM_TABLE) return true;
  if (reader->settings->objects) side = reader->settings->objects;
  else if (!plan_option(reader, "objects", choice_name("objects", (int)side).text, rule))
    return false;
  if (side == OBJECTS_ROWS) return true;
  describe_layout(reader, wants_values(reader) ? ", transposed" : ", objects in columns");
  return features_transpose(reader->arena, &reader->input->features);
}

bool expect_table(Reader *reader, const char *what) {
  if (reader->purpose == PURPOSE_DATA && reader->settings->metric) return true;
  return fail(reader->error, "it is %s, which holds counts; %s", what,
              reader->purpose == PURPOSE_DATA
                  ? "name a --metric to compare the samples by, such as braycurtis"
                  : "give it as INPUT, with a --metric");
}
