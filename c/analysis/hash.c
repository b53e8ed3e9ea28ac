#include "analysis/hash.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "pairs/view.h"

#define FACTOR 0x9e3779b97f4a7c15U

static uint64_t hash_words(uint64_t hash, const void *bytes, size_t count) {
  for (size_t at = 0; bytes && at < count; at += 8) {
    uint64_t word = 0;
    if (count - at >= 8) memcpy(&word, (const char *)bytes + at, 8);
    else memcpy(&word, (const char *)bytes + at, count - at);
    hash = hash * FACTOR + mix_bits(word + 1);
  }
  return hash;
}

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count) {
  return mix_bits(hash_words(hash, bytes, count) + count);
}

uint64_t hash_strings(uint64_t hash, const Strings *strings) {
  for (int k = 0; k < strings->count; k++)
    hash = hash_bytes(hash, strings->items[k], strlen(strings->items[k]));
  return hash;
}

static uint64_t factor_to_the(size_t power) {
  uint64_t result = 1;
  for (uint64_t square = FACTOR; power; power /= 2, square *= square)
    if (power % 2) result *= square;
  return result;
}

// A print is a polynomial in FACTOR, so each rank can add the terms of its share.
static uint64_t hash_array(uint64_t hash, const Pairs *pairs, const PairValues *array) {
  uint64_t own = 0;
  for (PairView view = view_on(pairs); array && view_next(&view);)
    own = hash_words(own, view_array(&view, array) + view.first,
                     (view.end - view.first) * sizeof(double));
  own *= factor_to_the(pairs->count - own_partition(pairs).end);
  if (array)
    hash = hash * factor_to_the(pairs->count) + ranks_combined(pairs->ranks, COMBINE_SUM, own);
  return mix_bits(hash + pairs->count * sizeof(double));
}

uint64_t hash_pairs(uint64_t hash, const Pairs *pairs) {
  hash = hash_array(hash_array(hash, pairs, pairs->delta), pairs, pairs->weight);
  return hash_bytes(hash, pairs->list, pairs->count * sizeof(Pair));
}

uint64_t hash_model_data(const Data *data) {
  uint64_t hash = hash_strings(hash_strings(0, &data->subject_names), &data->variables.names);
  for (int k = 0; k < data->subject_names.count; k++)
    hash = hash_pairs(hash, &data->subjects[k].pairs);
  size_t values = (size_t)data->variables.names.count * (size_t)data->pairs.nobj;
  return values ? hash_bytes(hash, data->variables.value, values * sizeof(double)) : hash;
}

uint64_t hash_measure(uint64_t hash, const Measure *measure) {
  const Features *features = measure->features;
  size_t nobj = (size_t)features->nobj, cells = features_stored(features);
  const double about[] = {measure->metric, measure->unit, features->nobj, features->nfeat};
  hash = hash_bytes(hash, about, sizeof about);
  hash = hash_bytes(hash, features->value, cells * sizeof *features->value);
  hash = hash_bytes(hash, features->start, (nobj + 1) * sizeof *features->start);
  hash =
      hash_bytes(hash, features->start ? features->column : NULL, cells * sizeof *features->column);
  hash = hash_bytes(hash, features->rest, nobj * sizeof *features->rest);
  return hash_bytes(hash, features->kind, (size_t)features->nfeat);
}

bool hash_settings(Arena *arena, const Settings *settings, const Data *data, uint64_t *hash) {
  Strings lines = {0};
  Settings chosen = *settings;
  if (chosen.tie_tolerance == data->stored.tie_tolerance)
    chosen.tie_tolerance = NAN; // it follows from the data
  if (!settings_record(arena, &chosen, false, &lines)) return false;
  *hash = hash_strings(0, &lines);
  return true;
}
