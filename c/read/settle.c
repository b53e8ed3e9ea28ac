#include "read/settle.h"

#include <float.h>
#include <math.h>

#include "core/number.h"
#include "core/window.h"
#include "read/collect/square.h"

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
  if (!windows_prepare(reader->arena, pairs)) return false;
  size_t first = pairs->count;
  Window window = window_on(pairs);
  while (!zeroes_negatives(reader) && first == pairs->count && window_next(&window))
    for (size_t k = window.first; k < MIN(window.end, first); k++)
      if (exceeds(window.delta[k], most)) first = k;
  window_close(&window);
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
  if (pairs->supply && pairs->supply->flawless) return true;
  if (!windows_prepare(reader->arena, pairs)) return false;
  for (Window window = window_on(pairs); window_next(&window);)
    for (size_t k = window.first; k < window.end; k++)
      if (window.delta[k] < 0 && isfinite(window.delta[k]))
        lowest = MIN(lowest, window.delta[k]), count++;
  count = ranks_combined(pairs->ranks, COMBINE_SUM, count);
  lowest = -ranks_extreme(pairs->ranks, COMBINE_MOST, -lowest);
  if (count) pairs_zero_negatives(pairs, -DBL_MAX);
  return !count || strings_addf(reader->arena, &reader->data->warnings,
                                "%zu negative %s taken as 0; the lowest is %s", count,
                                count == 1 ? "dissimilarity is" : "dissimilarities are",
                                number_text(lowest).text);
}

static bool warn_of_repeats(Reader *reader) {
  StringIndex index = {.strings = &reader->data->labels};
  return index_update(&reader->scratch, &index) &&
         (!index.repeated ||
          strings_addf(reader->arena, &reader->data->warnings,
                       "the label %s occurs twice; both are kept as separate objects",
                       excerpt(index.repeated).text));
}

bool settle_data(Reader *reader) {
  Data *data = reader->data;
  bool glimpsed = wants_table(reader) && reader->settings->describe;
  bool similar = reader->purpose == PURPOSE_DATA && !isnan(reader->settings->similarity);
  return (!similar || subtract_similarities(reader)) &&
         (!zeroes_negatives(reader) || zero_negatives(reader)) && warn_of_repeats(reader) &&
         (glimpsed ? strings_number(reader->arena, &data->labels, data->pairs.nobj)
                   : data_settle(reader->arena, data));
}
