#include "read/join.h"

static const char *path_of(const Reader *reader, int subject) {
  return reader->input->listed.items[subject];
}

static bool gather_labels(Reader *reader, StringIndex *index) {
  Data *all = reader->data;
  for (int k = 0; k < all->subject_names.count; k++) {
    const Strings *labels = &all->subjects[k].labels;
    if (!all->labels.count) strings_extend(reader->arena, &all->labels, labels);
    for (int i = 0; index_update(&reader->scratch, index) && i < labels->count; i++)
      if (index_find(index, labels->items[i]) < 0)
        add_label(reader, &all->labels, labels->items[i]);
  }
  return !failed(reader->error);
}

// Order can stand in for labels only where all files agree on it.
static bool check_unlabelled(Reader *reader, int bare) {
  Data *all = reader->data;
  int nobj = all->subjects[bare].pairs.nobj;
  for (int k = 0; k < all->subject_names.count; k++) {
    const Data *other = &all->subjects[k];
    if (other->pairs.nobj != nobj)
      return fail(reader->error,
                  "%s has %d objects and no labels, and %s has %d; label the objects in every "
                  "file, or give each file all of them",
                  path_of(reader, bare), nobj, path_of(reader, k), other->pairs.nobj);
    if (other->labels.count && !same_labels(&other->labels, &all->labels))
      return fail(reader->error,
                  "%s has no labels, and the other files differ in theirs or in their order; "
                  "label the objects in every file",
                  path_of(reader, bare));
  }
  all->pairs.nobj = nobj;
  return !has_own_labels(&all->labels) ||
         warnings_add(reader->arena, &all->warnings, "unlabelled_file",
                      "%s has no labels, so its objects are taken in the order of the other files",
                      path_of(reader, bare));
}

static bool renumber(Arena *arena, Pairs *pairs, const int *to, int nobj) {
  Pair *list = NEW(arena, Pair, pairs->count), pair = {0, 0};
  if (!list) return false;
  for (size_t k = 0; k < pairs->count; k++) {
    pair = pair_after(pairs, k, pair);
    list[k] = pair_of(to[pair.i], to[pair.j]);
  }
  arena_release(arena, pairs->list);
  pairs->list = list, pairs->nobj = nobj;
  return true;
}

// `times` counts the subjects that have each object.
static bool move_subject(Reader *reader, int subject, const StringIndex *index, int *times) {
  Data *all = reader->data, *data = &all->subjects[subject];
  bool in_place = !data->labels.count || same_labels(&data->labels, &all->labels);
  Arena scratch = {.error = reader->error};
  StringIndex own = {.strings = &data->labels};
  int *to = NEW(&scratch, int, data->pairs.nobj);
  if (!in_place && index_update(&scratch, &own) && own.repeated)
    fail(reader->error, "%s has the label %s twice, so objects cannot be matched; rename one",
         path_of(reader, subject), excerpt(own.repeated).text);
  for (int k = 0; !failed(reader->error) && k < data->pairs.nobj; k++)
    times[to[k] = in_place ? k : index_find(index, data->labels.items[k])]++;
  data->labels = all->labels;
  if (!failed(reader->error) && !in_place &&
      renumber(reader->arena, &data->pairs, to, all->pairs.nobj))
    data_validate(reader->arena, data);
  arena_free(&scratch);
  return !failed(reader->error);
}

// A label that one file spells in its own way would be mapped as one more object.
static bool warn_of_strays(Reader *reader, const int *times) {
  Data *all = reader->data;
  int strays = 0, last = 0;
  for (int k = 0; k < all->pairs.nobj; k++)
    if (times[k] == 1) strays++, last = k;
  if (!strays || all->subject_names.count < 2) return true;
  return warnings_add(reader->arena, &all->warnings, "object_in_one_file",
                      "%s%s in one file only; check that all files spell their labels alike",
                      excerpt(all->labels.items[last]).text,
                      strays > 1 ? " and other objects are" : " is");
}

bool join_subjects(Reader *reader) {
  Data *all = reader->data;
  StringIndex index = {.strings = &all->labels};
  int count = all->subject_names.count, bare = 0;
  if (!gather_labels(reader, &index)) return false;
  all->pairs.nobj = all->labels.count;
  while (bare < count && all->subjects[bare].labels.count) bare++;
  if (bare < count && !check_unlabelled(reader, bare)) return false;
  int *times = NEW(&reader->scratch, int, all->pairs.nobj);
  for (int k = 0; times && k < count; k++)
    if (!move_subject(reader, k, &index, times)) return false;
  return times && warn_of_strays(reader, times);
}
