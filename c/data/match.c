// Matching the objects of a second file (weights, coordinates) to those of the data.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "data/data.h"
#include "pairs/source.h"

bool same_labels(const Strings *a, const Strings *b) {
  if (a->count != b->count) return false;
  for (int k = 0; k < a->count; k++)
    if (strcmp(a->items[k], b->items[k]) != 0) return false;
  return true;
}

int match_labels(Arena *arena, const Strings *ours, const Strings *theirs, int *position) {
  StringIndex own = {.strings = ours}, other = {.strings = theirs};
  if (!index_update(arena, &own) || !index_update(arena, &other)) return 0;
  int found = 0;
  for (int k = 0; k < ours->count; k++) {
    position[k] = index_find(&other, ours->items[k]);
    found += position[k] >= 0;
  }
  if (found && (own.repeated || other.repeated))
    fail(arena->error,
         "the label %s occurs twice, so objects cannot be matched by label; rename "
         "one, or give both files the same order",
         own.repeated ? own.repeated : other.repeated);
  return found;
}

bool data_check_order(const Data *data, Error *error) {
  char **labels = data->labels.items;
  int early = 0;
  for (int k = 0; data->subjects && k < data->labels.count; k++) {
    if (labels[k][strspn(labels[k], "0123456789")]) return true;
    if (k && !early && strtod(labels[k], NULL) < strtod(labels[k - 1], NULL)) early = k;
  }
  return !early || fail(error,
                        "the data has object %s before %s, so their order is in doubt; sort the "
                        "data by number, or use the same labels throughout",
                        excerpt(labels[early - 1]).text, excerpt(labels[early]).text);
}

int *data_match(Arena *arena, const Data *data, const Strings *labels, int count) {
  int nobj = data->pairs.nobj, *position = NEW(arena, int, nobj);
  if (!position) return NULL;
  if (labels->count && !same_labels(&data->labels, labels)) {
    int found = match_labels(arena, &data->labels, labels, position);
    if (failed(arena->error)) return NULL;
    // Plain numbers on one side are labels only if the other side uses the same ones.
    if (found == MIN(nobj, count) || (data->labelled && has_own_labels(labels))) return position;
  }
  if (count != nobj) {
    fail(arena->error,
         "it has %d objects and the data has %d; give both files the same objects, "
         "or the same labels",
         count, nobj);
    return NULL;
  }
  if (!same_labels(&data->labels, labels) && !data_check_order(data, arena->error)) return NULL;
  for (int k = 0; k < nobj; k++) position[k] = k;
  return position;
}

const int *match_held(Arena *arena, const Strings *labels, const Coordinates *map) {
  int *position = NEW(arena, int, labels->count);
  if (!position || match_labels(arena, labels, &map->labels, position) ||
      has_own_labels(&map->labels))
    return position;
  for (int k = 0; k < labels->count; k++) position[k] = k < map->nobj ? k : -1;
  return position;
}

double *arrange_coordinates(Arena *arena, const Data *data, const Coordinates *given, int ndim,
                            const int *position, bool all) {
  size_t nobj = (size_t)data->pairs.nobj;
  if (given->ndim != ndim)
    fail(arena->error, "it has %d dimensions and ndim is %d; give --ndim %d", given->ndim, ndim,
         given->ndim);
  double *x = NEW(arena, double, nobj *(size_t)ndim);
  for (size_t k = 0; x && position && k < nobj * (size_t)ndim; k++) {
    int at = position[k % nobj];
    x[k] = at >= 0 ? given->x[k / nobj * (size_t)given->nobj + (size_t)at] : all ? NAN : 0;
    if (!isfinite(x[k]))
      fail(arena->error, "it has no finite coordinates for %s; give them for every object",
           data->labels.items[k % nobj]);
  }
  return failed(arena->error) ? NULL : x;
}

static bool has_stem_alone(const Strings *labels, const char *stem) {
  char plain[32];
  for (int k = 0; k < labels->count; k++) {
    snprintf(plain, sizeof plain, "%s%d", stem, k + 1);
    if (strcmp(labels->items[k], plain) != 0) return false;
  }
  return true;
}

// Matches rows, columns or subjects. Names that are `stem` and a number say no more than the order.
static bool match_names(Arena *arena, Strings ours, Strings theirs, const char *stem,
                        const char *what, int *position) {
  bool named = !has_stem_alone(&ours, stem) && !has_stem_alone(&theirs, stem);
  if (!same_labels(&ours, &theirs) && (match_labels(arena, &ours, &theirs, position) || named)) {
    for (int k = 0; k < ours.count && !failed(arena->error); k++)
      if (position[k] < 0)
        fail(arena->error, "it has no %s %s; the labels must be those of the data", what,
             excerpt(ours.items[k]).text);
    return !failed(arena->error);
  }
  for (int k = 0; k < ours.count; k++) position[k] = k;
  return ours.count == theirs.count ||
         fail(arena->error, "it has %d %ss and the data has %d; give both files the same %ss",
              theirs.count, what, ours.count, what);
}

static Strings rows_of(const Data *data) {
  return (Strings){.items = data->labels.items, .count = data->nrow};
}

static Strings columns_of(const Data *data) {
  return (Strings){.items = data->labels.items + data->nrow,
                   .count = data->pairs.nobj - data->nrow};
}

static int *match_sides(Arena *arena, const Data *data, const Data *other) {
  int *position = NEW(arena, int, data->pairs.nobj);
  if (!position || !match_names(arena, rows_of(data), rows_of(other), ROW_STEM, "row", position) ||
      !match_names(arena, columns_of(data), columns_of(other), COLUMN_STEM, "column",
                   position + data->nrow))
    return NULL;
  for (int k = data->nrow; k < data->pairs.nobj; k++) position[k] += other->nrow;
  return position;
}

static bool says_only_order(const Strings *labels, const char *stem) {
  bool from_zero = true;
  for (int k = 0; from_zero && k < labels->count; k++)
    from_zero = strcmp(labels->items[k], number_text(k).text) == 0;
  return from_zero || !has_own_labels(labels) || has_stem_alone(labels, stem);
}

// Items are the same from one table to the next, and people are not. So rows that are only numbered
// are new, unless nothing else is held.
const int *match_held_sides(Arena *arena, const Data *data, const Coordinates *map) {
  int nrow = data->nrow, ncol = data->pairs.nobj - nrow,
      first = map->result ? (int)map->result->nrow : 0;
  int *position = NEW(arena, int, nrow + ncol), *column = position + nrow;
  bool *taken = NEW(arena, bool, map->nobj);
  if (!taken) return NULL;
  Strings rows = rows_of(data), columns = columns_of(data), map_rows = map->labels,
          map_columns = map->labels;
  if (first) map_rows.count = first, map_columns.items += first, map_columns.count -= first;
  int found = match_labels(arena, &columns, &map_columns, column);
  bool are_new = says_only_order(&rows, ROW_STEM),
       bare = says_only_order(&map_columns, COLUMN_STEM);
  bool of_rows =
      !(are_new && found) && match_labels(arena, &rows, &map_rows, position) && !first && !bare;
  if (map->nobj - first == ncol && found < ncol &&
      (bare || (!found && !of_rows && says_only_order(&columns, COLUMN_STEM))))
    for (found = 0; found < ncol; found++) column[found] = found;
  for (int k = 0; k < ncol; k++)
    if (column[k] >= 0) taken[column[k] += first] = true;
  for (int k = 0; k < nrow; k++)
    if ((are_new && found) || (position[k] >= 0 && taken[position[k]])) position[k] = -1;
  if (found || first || !bare) return position;
  if (map->nobj != nrow)
    fail(arena->error,
         "its %d points have no labels, and the table has %d rows and %d columns; give a point for "
         "each column, or label them",
         map->nobj, nrow, ncol);
  for (int k = 0; k < nrow; k++) position[k] = k;
  return position;
}

static bool copy_weights(Arena *arena, Data *data, const Pairs *weights, const int *position) {
  Pairs *pairs = &data->pairs;
  if (!pairs_store(arena, pairs) || !pairs_add_weights(arena, pairs)) return false;
  Pair pair = {0, 0};
  for (size_t k = 0; k < pairs->count; k++) {
    pair = pair_after(pairs, k, pair);
    size_t at = pair_position(weights, pair_of(position[pair.i], position[pair.j]));
    stored_weight(pairs)[k] = at < weights->count ? stored_delta(weights)[at] : NAN;
  }
  return data_validate(arena, data);
}

static bool weigh_subjects(Arena *arena, Data *data, const Data *weights, const int *position) {
  int count = data->subject_names.count, *theirs = NEW(arena, int, count);
  if (!theirs || (weights->subjects && !match_names(arena, data->subject_names,
                                                    weights->subject_names, "", "subject", theirs)))
    return false;
  data->ndat = 0;
  for (int k = 0; k < count; k++) {
    const Data *own = weights->subjects ? &weights->subjects[theirs[k]] : weights;
    if (!copy_weights(arena, &data->subjects[k], &own->pairs, position)) return false;
    data->ndat += data->subjects[k].ndat;
  }
  return true;
}

bool data_take_weights(Arena *arena, Data *data, const Data *weights) {
  const int *position = data->nrow ? match_sides(arena, data, weights)
                                   : data_match(arena, data, &weights->labels, weights->pairs.nobj);
  if (!position) return false;
  for (int k = 0; k < data->pairs.nobj; k++)
    if (position[k] < 0)
      return fail(arena->error, "it has no object %s; the labels must be those of the data",
                  data->labels.items[k]);
  // A list's order is that of first appearance, which its author may never have thought of.
  if (data->subjects && has_own_labels(&data->subject_names) && has_own_labels(&data->labels) &&
      !has_own_labels(&weights->labels))
    warnings_add(arena, &data->warnings, "unlabelled_weights",
                 "the weights have no labels, so they are matched to the objects and subjects in "
                 "their order of first appearance; label them to be sure");
  return data->subjects ? weigh_subjects(arena, data, weights, position)
                        : copy_weights(arena, data, &weights->pairs, position);
}
