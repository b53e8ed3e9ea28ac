#include "read/validate.h"

#include <float.h>
#include <math.h>

#include "base/number.h"
#include "pairs/view.h"
#include "read/collect/square.h"
#include "read/collect/subjects.h"

static bool exceeds(double value, double most) { return value > most && disagree(value, most, 0); }

static void subtract(const Change *change, Stretch stretch) {
  double most = change->number;
  for (size_t k = 0; k < stretch.count; k++) {
    double value = stretch.delta[k];
    stretch.delta[k] = value > most && value < INFINITY && !exceeds(value, most) ? 0 : most - value;
  }
}

static bool subtract_similarities(Reader *reader) {
  Pairs *pairs = &reader->data->pairs;
  double most = reader->settings->similarity;
  if (!views_prepare(reader->arena, pairs)) return false;
  size_t first = pairs->count;
  PairView view = view_on(pairs);
  while (!zeroes_negatives(reader) && first == pairs->count && view_next(&view))
    for (size_t k = view.first; k < MIN(view.end, first); k++)
      if (exceeds(view.delta[k], most)) first = k;
  view_close(&view);
  if ((first = ranks_combined(pairs->ranks, COMBINE_LEAST, first)) < pairs->count) {
    Pair pair = pair_at(pairs, first);
    return fail(reader->error,
                "the similarity of %s and %s is %s; give a --similarity at least that large",
                object_name(reader->data, pair.j).text, object_name(reader->data, pair.i).text,
                number_text(pair_value(pairs, first).delta).text);
  }
  pairs_change(pairs, (Change){subtract, .number = most});
  describe_layout(reader, ", similarities");
  return true;
}

static bool zero_negatives(Reader *reader) {
  Pairs *pairs = &reader->data->pairs;
  size_t count = 0;
  double lowest = 0;
  if (is_known_valid(pairs)) return true;
  if (!views_prepare(reader->arena, pairs)) return false;
  for (PairView view = view_on(pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++)
      if (view.delta[k] < 0 && isfinite(view.delta[k]))
        lowest = MIN(lowest, view.delta[k]), count++;
  count = ranks_combined(pairs->ranks, COMBINE_SUM, count);
  lowest = -ranks_extreme(pairs->ranks, COMBINE_MOST, -lowest);
  if (count) pairs_zero_negatives(pairs, -DBL_MAX);
  return !count || warnings_add(reader->arena, &reader->data->warnings, "negatives_zeroed",
                                "%zu negative %s taken as 0; the lowest is %s", count,
                                count == 1 ? "dissimilarity is" : "dissimilarities are",
                                number_text(lowest).text);
}

static bool warn_of_repeats_in(Reader *reader, int first, int end) {
  if (first == end) return true;
  Strings labels = {.items = reader->data->labels.items + first, .count = end - first};
  StringIndex index = {.strings = &labels};
  return index_update(&reader->scratch, &index) &&
         (!index.repeated ||
          warnings_add(reader->arena, &reader->data->warnings, "repeated_label",
                       "the label %s occurs twice; both are kept as separate objects",
                       excerpt(index.repeated).text));
}

// A row of a table may be named as a column is.
static bool warn_of_repeats(Reader *reader) {
  const Data *data = reader->data;
  return warn_of_repeats_in(reader, 0, data->nrow) &&
         warn_of_repeats_in(reader, data->nrow, data->labels.count);
}

static bool is_similar(const Reader *reader) {
  return reader->purpose == PURPOSE_DATA && !isnan(reader->settings->similarity);
}

static bool turn_values(Reader *reader) {
  return (!is_similar(reader) || subtract_similarities(reader)) &&
         (!zeroes_negatives(reader) || zero_negatives(reader));
}

// A warning about each of a thousand subjects would bury all others.
static bool gather_warnings(Reader *reader) {
  enum { MOST_SHOWN = 20 };
  Data *all = reader->data;
  int count = 0;
  for (int k = 0; k < all->subject_names.count; k++)
    for (int w = 0; w < all->subjects[k].warnings.texts.count; w++)
      if (count++ < MOST_SHOWN)
        warnings_add(reader->arena, &all->warnings, all->subjects[k].warnings.codes.items[w],
                     "subject %s: %s", excerpt(all->subject_names.items[k]).text,
                     all->subjects[k].warnings.texts.items[w]);
  if (count > MOST_SHOWN)
    warnings_add(reader->arena, &all->warnings, "more_warnings",
                 "%d more warnings about subjects are not shown", count - MOST_SHOWN);
  return !failed(reader->error);
}

// Those of listed files have had their values turned already.
static bool validate_subjects(Reader *reader) {
  Data *all = reader->data;
  bool listed = reader->input->listed.count;
  if (!listed && !warn_of_repeats(reader)) return false;
  all->labelled = has_own_labels(&all->labels);
  if (!strings_number(reader->arena, &all->labels, all->pairs.nobj)) return false;
  all->ndat = 0, all->largest = 0;
  for (int k = 0; k < all->subject_names.count; k++) {
    enter_subject(reader, k);
    if (listed || turn_values(reader)) data_validate(reader->arena, reader->data);
    if (!leave_subject(reader)) return false;
    all->ndat += all->subjects[k].ndat;
    all->largest = MAX(all->largest, all->subjects[k].largest);
  }
  if (is_similar(reader)) describe_layout(reader, ", similarities");
  return gather_warnings(reader);
}

bool validate_data(Reader *reader) {
  Data *data = reader->data;
  if (data->subjects) return validate_subjects(reader);
  return turn_values(reader) && warn_of_repeats(reader) && data_validate(reader->arena, data);
}
