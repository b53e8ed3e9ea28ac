#include "read/collect/pair_list.h"

#include <math.h>

#include "base/number.h"

enum { GROWTH = 32 }; // pairs; small, since each subject has a list

bool list_add(PairList *list, int a, int b, double delta, double weight, long place) {
  Reader *reader = list->reader;
  Pairs *pairs = &reader->data->pairs;
  if (a == b) {
    diagonal_add(&list->diagonal, a, delta);
    return !list->strict || fail(reader->error, "%s %ld pairs object %d with itself; remove it",
                                 list->unit, place, a + 1);
  }
  size_t at = pairs->count, room = at + GROWTH;
  if (at % GROWTH == 0 &&
      !(RESERVE(reader->arena, pairs->list, room) &&
        reserve_values(reader->arena, &pairs->delta, room) &&
        RESERVE(reader->arena, list->place, room) &&
        (!list->weighted || reserve_values(reader->arena, &pairs->weight, room))))
    return false;
  pairs->list[at] = pair_of(a, b);
  stored_delta(pairs)[at] = delta;
  list->place[at] = (double)(a > b ? place : -place); // the sign is the direction
  if (list->weighted) stored_weight(pairs)[at] = weight;
  pairs->count++;
  return true;
}

bool list_add_numbered(PairList *list, double a, double b, double delta, double weight,
                       long place) {
  int nobj = list->reader->data->pairs.nobj;
  const double ends[] = {a, b};
  for (int k = 0; k < 2; k++)
    if (!(ends[k] >= 1 && ends[k] <= nobj) || ends[k] != floor(ends[k]))
      return fail(list->reader->error, "%s %ld names object %s; objects are numbered from 1 to %d",
                  list->unit, place, number_text(ends[k]).text, nobj);
  return list_add(list, (int)a - 1, (int)b - 1, delta, weight, place);
}

static bool refuse_repeat(const PairList *list, size_t first, size_t second, const double *values) {
  const Data *data = list->reader->data;
  Pair pair = data->pairs.list[first];
  bool reversed = list->place[first] * list->place[second] < 0;
  return fail(
      list->reader->error,
      "%ss %.0f and %.0f both give the pair %s and %s, with %s %s and %s; %s%s", list->unit,
      fabs(list->place[first]), fabs(list->place[second]), object_name(data, pair.j).text,
      object_name(data, pair.i).text, values == stored_delta(&data->pairs) ? "values" : "weights",
      number_text(values[first]).text, number_text(values[second]).text,
      reversed && !list->strict ? "correct one, or average them with --symmetrize" : "keep one",
      list->may_have_subjects ? ". If a column names judges or other subjects, give "
                                "--subject-column and " SUBJECT_MODELS
                              : "");
}

// Leaves in values[first] the mean of the two directions among the repeats [first, end).
static bool merge(PairList *list, double *values, size_t first, size_t end, double largest) {
  size_t seen[2] = {end, end};
  for (size_t k = first; k < end; k++) {
    size_t *same = &seen[list->place[k] > 0];
    if (isnan(values[k])) continue;
    if (*same == end) *same = k;
    else if (list->hits) list->worse_hits += values == stored_delta(&list->reader->data->pairs);
    else if (disagree(values[*same], values[k], largest))
      return refuse_repeat(list, *same, k, values);
  }
  size_t early = MIN(seen[0], seen[1]), late = MAX(seen[0], seen[1]);
  if (late < end && must_refuse(list->reader, values[early], values[late], largest))
    return refuse_repeat(list, early, late, values);
  double least =
      values == stored_weight(&list->reader->data->pairs) ? 0 : least_value(list->reader, largest);
  if (early < end)
    values[first] = late < end ? fold_values(values[early], values[late], least) : values[early];
  return true;
}

bool list_finish(PairList *list) {
  Reader *reader = list->reader;
  Pairs *pairs = &reader->data->pairs;
  if (!pairs->count) return fail(reader->error, "it lists no pair of two objects");
  if (!pairs_sort(reader->arena, pairs, &list->place) || !diagonal_check(&list->diagonal, reader))
    return false;
  size_t kept = 0;
  double largest = 0;
  for (size_t k = 0; k < pairs->count; k++) largest = fmax(largest, stored_delta(pairs)[k]);
  for (size_t first = 0, end; first < pairs->count; first = end, kept++) {
    for (end = first + 1;
         end < pairs->count && pair_key(pairs->list[end]) == pair_key(pairs->list[first]);)
      end++;
    if (end > first + 1) {
      if (list->strict) return refuse_repeat(list, first, first + 1, stored_delta(pairs));
      if (!merge(list, stored_delta(pairs), first, end, largest) ||
          (pairs->weight && !merge(list, stored_weight(pairs), first, end, 0)))
        return false;
    }
    pairs->list[kept] = pairs->list[first];
    stored_delta(pairs)[kept] = stored_delta(pairs)[first];
    if (pairs->weight) stored_weight(pairs)[kept] = stored_weight(pairs)[first];
  }
  pairs->count = kept;
  arena_release(reader->arena, list->place);
  return !list->worse_hits ||
         warnings_add(reader->arena, &reader->data->warnings, "later_hits",
                      "a pair's first hit is taken as its best; %zu later ones are left out",
                      list->worse_hits);
}
