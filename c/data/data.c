#include "data/data.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "pairs/view.h"
#include "parallel/parallel.h"
#include "parallel/sort.h"

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#error "NaN marks a missing pair: build without -ffast-math, -Ofast and -ffinite-math-only"
#endif

#define LEAST_MARKER 0.01 // nobody marks missing pairs with a number nearer to 0

typedef struct {
  size_t present, first_bad;
  double largest;
} Finding;

typedef struct {
  const Pairs *pairs;
  Span own;
  int chunks;
  Finding found[MOST_THREADS];
} Scan;

static bool is_bad(double value) { return value < 0 || value == INFINITY; }

static void drop_weightless(const Change *change, Stretch stretch) {
  (void)change;
  for (size_t k = 0; k < stretch.count; k++)
    if (!(stretch.weight[k] > 0)) stretch.delta[k] = NAN;
}

static void scan_chunk(void *context, int chunk) {
  Scan *scan = context;
  double largest = 0;
  size_t count = span_length(scan->own), present = 0, first_bad = scan->pairs->count;
  size_t end = scan->own.first + chunk_start(count, scan->chunks, chunk + 1);
  PairView view = view_on(scan->pairs);
  for (size_t k = scan->own.first + chunk_start(count, scan->chunks, chunk); k < end;) {
    view_show(&view, k, 1);
    const double *delta = view.delta, *weight = view.weight;
    for (size_t stop = MIN(end, view.end); k < stop; k++) {
      if (is_bad(delta[k]) || (weight && is_bad(weight[k]))) first_bad = MIN(first_bad, k);
      if (delta[k] > largest && delta[k] < INFINITY) largest = delta[k];
      present += delta[k] >= 0;
    }
  }
  view_close(&view);
  scan->found[chunk] = (Finding){present, first_bad, largest};
}

static bool refuse_value(const Data *data, size_t position, Error *error) {
  Pair pair = pair_at(&data->pairs, position);
  PairValue found = pair_value(&data->pairs, position);
  bool of_weight = is_bad(found.weight);
  double value = of_weight ? found.weight : found.delta;
  bool like_marker = !of_weight && fabs(value) >= LEAST_MARKER;
  bool like_estimate = !of_weight && !data->are_weights && isfinite(value);
  return fail(error,
              "the %s of %s and %s is %s; it must be finite and not negative. If the pair "
              "is missing, write NA%s%s%s",
              of_weight ? "weight" : "value", excerpt(data->labels.items[pair.j]).text,
              excerpt(data->labels.items[pair.i]).text, number_text(value).text,
              like_marker ? " or give --missing " : "", like_marker ? number_text(value).text : "",
              like_estimate ? "; to take negative values as 0, give --negative zero" : "");
}

// Returns the position of the first bad value, or the count of pairs.
static size_t scan_values(Data *data) {
  Scan scan = {.pairs = &data->pairs, .own = own_partition(&data->pairs)};
  scan.chunks = chunk_count(span_length(scan.own));
  parallel_for(scan.chunks, scan_chunk, &scan);
  size_t first_bad = data->pairs.count;
  data->ndat = 0;
  data->largest = 0;
  for (int chunk = 0; chunk < scan.chunks; chunk++) {
    first_bad = MIN(first_bad, scan.found[chunk].first_bad);
    data->ndat += scan.found[chunk].present;
    data->largest = MAX(data->largest, scan.found[chunk].largest);
  }
  Ranks ranks = data->pairs.ranks;
  data->ndat = ranks_combined(ranks, COMBINE_SUM, data->ndat);
  data->largest = ranks_extreme(ranks, COMBINE_MOST, data->largest);
  return ranks_combined(ranks, COMBINE_LEAST, first_bad);
}

static void zero_from(const Change *change, Stretch stretch) {
  for (size_t k = 0; k < stretch.count; k++)
    if (stretch.delta[k] < 0 && stretch.delta[k] >= change->number) stretch.delta[k] = 0;
}

void pairs_zero_negatives(Pairs *pairs, double least) {
  pairs_change(pairs, (Change){zero_from, .number = least});
}

// Sets negatives of rounding size to 0. A whole number such as -1 may be that small beside large
// dissimilarities, but is more likely a marker of missing pairs, so it is pointed out.
static bool zero_rounded_negatives(Arena *arena, Data *data) {
  double least = -ROUNDING * data->largest, marker = 0;
  for (PairView view = view_on(&data->pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++) {
      double value = view.delta[k];
      if (value < 0 && value >= least && value == floor(value)) marker = MIN(marker, value);
    }
  marker = -ranks_extreme(data->pairs.ranks, COMBINE_MOST, -marker);
  pairs_zero_negatives(&data->pairs, least);
  return marker == 0 ||
         warnings_add(arena, &data->warnings, "tiny_value",
                      "%s is tiny beside the largest value, and is taken as 0; if it marks a "
                      "missing pair, give --missing %s",
                      number_text(marker).text, number_text(marker).text);
}

// A source that is known to be valid is not scanned, since a sampled fit never needs most pairs.
static bool check_values(Arena *arena, Data *data) {
  Pairs *pairs = &data->pairs;
  if (is_known_valid(pairs)) {
    data->ndat = pairs->count - pairs->pair_source->missing, data->largest = NAN;
    return true;
  }
  if (!views_prepare(arena, pairs)) return false;
  if (pairs->weight) pairs_change(pairs, (Change){.apply = drop_weightless});
  size_t first_bad = scan_values(data);
  if (first_bad < data->pairs.count && !data->are_weights) {
    if (!zero_rounded_negatives(arena, data)) return false;
    first_bad = scan_values(data);
  }
  return first_bad == data->pairs.count || refuse_value(data, first_bad, arena->error);
}

double data_largest(Data *data) {
  if (isnan(data->largest)) scan_values(data);
  return data->largest;
}

static double *reordered(Arena *arena, double *values, const uint32_t *position, size_t count) {
  double *moved = values ? NEW(arena, double, count) : NULL;
  if (!moved) return values;
  for (size_t k = 0; k < count; k++) moved[k] = values[position[k]];
  arena_release(arena, values);
  return moved;
}

bool pairs_sort(Arena *arena, Pairs *pairs, double **tags) {
  size_t count = pairs->count, in_order = 1;
  while (in_order < count && pair_key(pairs->list[in_order - 1]) <= pair_key(pairs->list[in_order]))
    in_order++;
  if (in_order >= count) return true;
  Keyed order;
  if (!keyed_new(arena, count, &order)) return false;
  for (size_t k = 0; k < count; k++) {
    order.key[k] = pair_key(pairs->list[k]);
    order.position[k] = (uint32_t)k;
  }
  if (!sort_keyed(arena->error, order, count)) return false;
  for (size_t k = 0; k < count; k++)
    pairs->list[k] = (Pair){(int32_t)(order.key[k] & UINT32_MAX), (int32_t)(order.key[k] >> 32)};
  pairs->delta = as_values(reordered(arena, stored_delta(pairs), order.position, count));
  pairs->weight = as_values(reordered(arena, stored_weight(pairs), order.position, count));
  if (tags) *tags = reordered(arena, *tags, order.position, count);
  keyed_release(arena, order);
  return !failed(arena->error);
}

static bool spread(Arena *arena, const Pairs *list, PairValues **values, double missing) {
  if (!*values) return true;
  size_t count = triangle_size(list->nobj);
  double *triangle = NEW(arena, double, count), *listed = stored_array(list, *values);
  if (!triangle) return false;
  for (size_t k = 0; k < count; k++) triangle[k] = missing;
  for (size_t k = 0; k < list->count; k++)
    triangle[triangle_position(list->nobj, list->list[k])] = listed[k];
  arena_release(arena, *values);
  *values = as_values(triangle);
  return true;
}

static bool to_triangle(Arena *arena, Pairs *pairs) {
  if (!spread(arena, pairs, &pairs->delta, NAN) || !spread(arena, pairs, &pairs->weight, 0))
    return false;
  arena_release(arena, pairs->list);
  pairs->list = NULL;
  pairs->count = triangle_size(pairs->nobj);
  return true;
}

// Every rank gets the whole list.
static bool view_to_list(Arena *arena, Pairs *pairs, size_t present) {
  Ranks ranks = pairs->ranks;
  Pairs list = {pairs->nobj,
                present,
                NEW(arena, Pair, present),
                .delta = new_values(arena, present),
                .weight = pairs->weight ? new_values(arena, present) : NULL,
                .ranks = ranks};
  if (failed(arena->error)) return false;
  uint64_t at = 0;
  for (PairView view = view_on(pairs); ranks.last && view_next(&view);)
    for (size_t k = view.first; k < view.end; k++) at += !isnan(view.delta[k]);
  ranks_sum_before(ranks, &at, 1);
  for (PairView view = view_on(pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end && at < present; k++) {
      if (isnan(view.delta[k])) continue;
      list.list[at] = pair_at(pairs, k);
      if (list.weight) stored_weight(&list)[at] = view.weight[k];
      stored_delta(&list)[at++] = view.delta[k];
    }
  void *arrays[] = {list.list, list.delta, list.weight};
  for (size_t k = 0; k < COUNT_OF(arrays) && arrays[k]; k++)
    ranks_combine(ranks, COMBINE_BITS, arrays[k], present);
  pairs_replace(arena, pairs, list);
  return !failed(arena->error);
}

static bool to_list(Arena *arena, Pairs *pairs, size_t present) {
  if (pairs->pair_source || pairs->partial) return view_to_list(arena, pairs, present);
  Pair *list = pairs->list ? pairs->list : NEW(arena, Pair, present), pair = {0, 0};
  if (!list) return false;
  for (size_t k = 0, kept = 0; k < pairs->count; k++) {
    pair = pair_after(pairs, k, pair);
    if (isnan(stored_delta(pairs)[k])) continue;
    list[kept] = pair;
    if (pairs->weight) stored_weight(pairs)[kept] = stored_weight(pairs)[k];
    stored_delta(pairs)[kept++] = stored_delta(pairs)[k];
  }
  pairs->list = list;
  pairs->count = present;
  pairs->delta = arena_resize(arena, pairs->delta, present, sizeof(double));
  if (pairs->weight) pairs->weight = arena_resize(arena, pairs->weight, present, sizeof(double));
  return !failed(arena->error) && pairs_sort(arena, pairs, NULL);
}

bool has_own_labels(const Strings *labels) {
  for (int k = 0; k < labels->count; k++)
    if (strcmp(labels->items[k], number_text(k + 1).text) != 0) return true;
  return false;
}

bool data_validate(Arena *arena, Data *data) {
  Pairs *pairs = &data->pairs;
  if (pairs->nobj < 2) return fail(arena->error, "a map needs at least two objects");
  if (data->labels.count < pairs->nobj && (size_t)pairs->nobj > 2 * pairs->count + 10000)
    return fail(arena->error, "%zu pairs cannot connect %d objects; check the number of objects",
                pairs->count, pairs->nobj);
  data->labelled = has_own_labels(&data->labels);
  if (!strings_number(arena, &data->labels, pairs->nobj) || !check_values(arena, data))
    return false;
  if (is_better_listed(pairs->nobj, data->ndat)) return to_list(arena, pairs, data->ndat);
  return is_triangle(pairs) || to_triangle(arena, pairs);
}
