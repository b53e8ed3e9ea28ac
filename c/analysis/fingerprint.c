#include "analysis/fingerprint.h"

#include <math.h>
#include <string.h>

#include "core/random.h"

uint64_t absorb(uint64_t print, const void *bytes, size_t count) {
  for (size_t at = 0; bytes && at < count; at += 8) {
    uint64_t word = 0;
    if (count - at >= 8) memcpy(&word, (const char *)bytes + at, 8);
    else memcpy(&word, (const char *)bytes + at, count - at);
    print = print * 0x9e3779b97f4a7c15U + mix_bits(word + 1);
  }
  return mix_bits(print + count);
}

uint64_t absorb_strings(uint64_t print, const Strings *strings) {
  for (int k = 0; k < strings->count; k++)
    print = absorb(print, strings->items[k], strlen(strings->items[k]));
  return print;
}

uint64_t absorb_pairs(uint64_t print, const Pairs *pairs) {
  print = absorb(print, pairs->delta, pairs->count * sizeof(double));
  print = absorb(print, pairs->weight, pairs->count * sizeof(double));
  return absorb(print, pairs->list, pairs->count * sizeof(Pair));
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
