#include "analysis/hash.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "pairs/view.h"

#define FACTOR 0x9e3779b97f4a7c15U

static uint64_t absorb_words(uint64_t print, const void *bytes, size_t count) {
  for (size_t at = 0; bytes && at < count; at += 8) {
    uint64_t word = 0;
    if (count - at >= 8) memcpy(&word, (const char *)bytes + at, 8);
    else memcpy(&word, (const char *)bytes + at, count - at);
    print = print * FACTOR + mix_bits(word + 1);
  }
  return print;
}

uint64_t absorb(uint64_t print, const void *bytes, size_t count) {
  return mix_bits(absorb_words(print, bytes, count) + count);
}

uint64_t absorb_strings(uint64_t print, const Strings *strings) {
  for (int k = 0; k < strings->count; k++)
    print = absorb(print, strings->items[k], strlen(strings->items[k]));
  return print;
}

static uint64_t factor_to_the(size_t power) {
  uint64_t result = 1;
  for (uint64_t square = FACTOR; power; power /= 2, square *= square)
    if (power % 2) result *= square;
  return result;
}

// A print is a polynomial in FACTOR, so each rank can add the terms of its share.
static uint64_t absorb_array(uint64_t print, const Pairs *pairs, const double *array) {
  uint64_t own = 0;
  for (Window window = window_on(pairs); array && window_next(&window);)
    own = absorb_words(own, window_array(&window, array) + window.first,
                       (window.end - window.first) * sizeof(double));
  own *= factor_to_the(pairs->count - own_share(pairs).end);
  if (array)
    print = print * factor_to_the(pairs->count) + ranks_combined(pairs->ranks, COMBINE_SUM, own);
  return mix_bits(print + pairs->count * sizeof(double));
}

uint64_t absorb_pairs(uint64_t print, const Pairs *pairs) {
  print = absorb_array(absorb_array(print, pairs, pairs->delta), pairs, pairs->weight);
  return absorb(print, pairs->list, pairs->count * sizeof(Pair));
}

uint64_t print_model_data(const Data *data) {
  uint64_t print = absorb_strings(absorb_strings(0, &data->subject_names), &data->variables.names);
  for (int k = 0; k < data->subject_names.count; k++)
    print = absorb_pairs(print, &data->subjects[k].pairs);
  size_t values = (size_t)data->variables.names.count * (size_t)data->pairs.nobj;
  return values ? absorb(print, data->variables.value, values * sizeof(double)) : print;
}

uint64_t absorb_measure(uint64_t print, const Measure *measure) {
  const Features *features = measure->features;
  size_t nobj = (size_t)features->nobj, cells = features_stored(features);
  const double about[] = {measure->metric, measure->unit, features->nobj, features->nfeat};
  print = absorb(print, about, sizeof about);
  print = absorb(print, features->value, cells * sizeof *features->value);
  print = absorb(print, features->start, (nobj + 1) * sizeof *features->start);
  print =
      absorb(print, features->start ? features->column : NULL, cells * sizeof *features->column);
  print = absorb(print, features->rest, nobj * sizeof *features->rest);
  return absorb(print, features->kind, (size_t)features->nfeat);
}

bool print_settings(Arena *arena, const Settings *settings, const Data *data, uint64_t *print) {
  Strings lines = {0};
  Settings chosen = *settings;
  if (chosen.tie_tolerance == data->stored.tie_tolerance)
    chosen.tie_tolerance = NAN; // it follows from the data
  if (!settings_record(arena, &chosen, false, &lines)) return false;
  *print = absorb_strings(0, &lines);
  return true;
}
