#include "data/features.h"

#include <string.h>

#include "base/limits.h"
#include "base/linalg.h"
#include "base/number.h"
#include "pairs/pairs.h"

void features_unpack(const Features *features, int object, int first, int count, double *out,
                     size_t step) {
  Profile profile = profile_of(features, object);
  for (int k = 0; k < count; k++)
    out[(size_t)k * step] = profile.column ? profile.rest : profile.value[first + k];
  if (!profile.column) return;
  int at = 0;
  for (int end = profile.count; at < end;) {
    int middle = at + (end - at) / 2;
    if (profile.column[middle] < first) at = middle + 1;
    else end = middle;
  }
  for (; at < profile.count && profile.column[at] < first + count; at++)
    out[(size_t)(profile.column[at] - first) * step] = profile.value[at];
}

static size_t count_nonzero(const double *values, size_t count) {
  size_t nonzero = 0;
  for (size_t k = 0; k < count; k++) nonzero += values[k] != 0;
  return nonzero;
}

// `values` may lie in the table itself, at or after the place where they go.
static void pack(Features *features, int object, const double *values) {
  size_t at = features->start[object];
  for (int k = 0; k < features->nfeat; k++)
    if (values[k] != 0) features->value[at] = values[k], features->column[at++] = k;
  features->start[object + 1] = at;
}

static bool make_sparse(Arena *arena, Features *features) {
  if (features->start) return true;
  features->column = NEW(arena, int32_t, features->nonzero);
  size_t *start = NEW(arena, size_t, (size_t)features->nobj + 1);
  if (!start) return false;
  features->start = start;
  for (int i = 0; i < features->nobj; i++)
    pack(features, i, features->value + (size_t)i * (size_t)features->nfeat);
  return true;
}

static void release_index(Arena *arena, Features *features) {
  arena_release(arena, features->start);
  arena_release(arena, features->column);
  arena_release(arena, features->rest);
  features->start = NULL, features->column = NULL, features->rest = NULL;
}

// In place, from the last cell back.
bool features_make_dense(Arena *arena, Features *features) {
  if (!features->start) return true;
  size_t nfeat = (size_t)features->nfeat;
  double *value =
      arena_resize(arena, features->value, (size_t)features->nobj * nfeat, sizeof *value);
  if (!value) return false;
  features->value = value;
  for (int i = features->nobj; i-- > 0;) {
    Profile profile = profile_of(features, i);
    for (int k = features->nfeat, left = profile.count; k-- > 0;)
      value[(size_t)i * nfeat + (size_t)k] =
          left && profile.column[left - 1] == k ? profile.value[--left] : profile.rest;
  }
  release_index(arena, features);
  return true;
}

static bool take_smaller_form(Arena *arena, Features *features) {
  size_t nobj = (size_t)features->nobj;
  size_t sparse = features->nonzero * (sizeof(double) + sizeof(int32_t)) + nobj * sizeof(size_t);
  return sparse < nobj * (size_t)features->nfeat * sizeof(double)
             ? make_sparse(arena, features)
             : features_make_dense(arena, features);
}

bool refuse_large_table(Error *error) {
  MemoryLimit limit = allowed_memory();
  error->status = STATUS_OK;
  return fail(
      error,
      "out of memory: a table of features is held whole, at 8 bytes a cell (or 12 for each that is "
      "not 0), and %s %.0f MB in all; give it more memory, or give fewer objects or features",
      limit.whose, limit.bytes / 1e6);
}

static bool append(Arena *arena, Features *features, const double *values) {
  size_t nobj = (size_t)features->nobj, nfeat = (size_t)features->nfeat;
  size_t stored = features_stored(features), nonzero = count_nonzero(values, nfeat);
  if (!RESERVE(arena, features->value, stored + (features->start ? nonzero : nfeat))) return false;
  if (!features->start) copy_doubles(features->value + stored, values, nfeat);
  else if (RESERVE(arena, features->column, stored + nonzero) &&
           RESERVE(arena, features->start, nobj + 2))
    pack(features, features->nobj, values);
  else return false;
  features->nobj++;
  features->nonzero += nonzero;
  // Dense or sparse is chosen anew each time that the rows have doubled.
  return (nobj & (nobj + 1)) || take_smaller_form(arena, features);
}

bool features_add(Arena *arena, Features *features, const double *values) {
  if (features->nobj == MAX_OBJECTS)
    return fail(arena->error, "it has more rows than the limit of %d", MAX_OBJECTS);
  return !failed(arena->error) &&
         (append(arena, features, values) || refuse_large_table(arena->error));
}

bool features_compact(Arena *arena, Features *features) {
  features->nonzero = count_nonzero(features->value, features_stored(features));
  if (!take_smaller_form(arena, features)) return false;
  double *value = arena_resize(arena, features->value, features_stored(features), sizeof *value);
  if (value) features->value = value;
  return value != NULL;
}

bool features_allow_rest(Arena *arena, Features *features) {
  if (features->start && !features->rest) features->rest = NEW(arena, double, features->nobj);
  return !failed(arena->error);
}

static bool transpose_sparse(Arena *arena, const Features *from, Features *to) {
  size_t stored = features_stored(from);
  to->column = NEW(arena, int32_t, stored);
  size_t *start = to->start = NEW(arena, size_t, (size_t)to->nobj + 2);
  if (!start) return false;
  for (size_t k = 0; k < stored; k++) start[from->column[k] + 2]++;
  for (int i = 0; i < to->nobj; i++) start[i + 2] += start[i + 1];
  for (int i = 0; i < from->nobj; i++)
    for (size_t k = from->start[i]; k < from->start[i + 1]; k++) {
      size_t at = start[from->column[k] + 1]++;
      to->value[at] = from->value[k], to->column[at] = i;
    }
  return true;
}

bool features_transpose(Arena *arena, Features *features) {
  Features turned = {.nobj = features->nfeat,
                     .nfeat = features->nobj,
                     .value = NEW(arena, double, features_stored(features)),
                     .labels = features->names,
                     .names = features->labels};
  if (!turned.value || (features->start && !transpose_sparse(arena, features, &turned)))
    return false;
  if (!features->start)
    transpose(turned.value, features->value, (size_t)features->nobj, (size_t)features->nfeat);
  features_release(arena, features);
  *features = turned;
  return true;
}

static void drop_strings(Strings *strings, const bool *dropped) {
  int kept = 0;
  for (int k = 0; k < strings->count; k++)
    if (!dropped[k]) strings->items[kept++] = strings->items[k];
  strings->count = kept;
}

void features_drop_objects(Features *features, const bool *dropped) {
  int kept = 0;
  size_t at = 0;
  for (int i = 0; i < features->nobj; i++) {
    if (dropped[i]) continue;
    Profile profile = profile_of(features, i);
    size_t count = (size_t)profile.count;
    memmove(features->value + at, profile.value, count * sizeof(double));
    if (features->start) {
      memmove(features->column + at, profile.column, count * sizeof(int32_t));
      features->start[kept] = at;
    }
    kept++, at += count;
  }
  if (features->start) features->start[kept] = at;
  features->nobj = kept;
  drop_strings(&features->labels, dropped);
}

bool features_drop_features(Arena *arena, Features *features, const bool *dropped) {
  int32_t *moved = NEW(arena, int32_t, features->nfeat), kept = 0;
  if (!moved) return false;
  for (int k = 0; k < features->nfeat; k++) {
    if (features->kind) features->kind[kept] = features->kind[k];
    moved[k] = dropped[k] ? -1 : kept++;
  }
  size_t at = 0;
  for (int i = 0; i < features->nobj; i++) {
    Profile profile = profile_of(features, i);
    if (features->start) features->start[i] = at;
    for (int k = 0; k < profile.count; k++) {
      int32_t column = moved[column_at(profile, k)];
      if (column < 0) continue;
      if (features->start) features->column[at] = column;
      features->value[at++] = profile.value[k];
    }
  }
  if (features->start) features->start[features->nobj] = at;
  features->nfeat = kept;
  drop_strings(&features->names, dropped);
  arena_release(arena, moved);
  return true;
}

void features_release(Arena *arena, Features *features) {
  release_index(arena, features);
  arena_release(arena, features->value);
  features->value = NULL;
}

static Excerpt name_among(const Strings *names, int k) {
  return excerpt(k < names->count && *names->items[k] ? names->items[k] : number_text(k + 1).text);
}

Excerpt object_label(const Features *features, int object) {
  return name_among(&features->labels, object);
}

Excerpt feature_name(const Features *features, int feature) {
  return name_among(&features->names, feature);
}
