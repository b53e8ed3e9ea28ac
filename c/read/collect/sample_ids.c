#include "read/collect/sample_ids.h"

#include <stdio.h>
#include <string.h>

enum { WITH_FAMILY = 1, WITH_SAMPLE = 2 };

bool sample_key(Arena *arena, char **key, const char *family, const char *individual,
                const char *sample) {
  size_t size = strlen(family) + strlen(individual) + strlen(sample) + 3;
  return RESERVE(arena, *key, size) &&
         snprintf(*key, size, "%s\t%s\t%s", family, individual, sample) > 0;
}

static bool add_sample_label(Arena *arena, Strings *labels, const char *key, int parts) {
  const char *individual = strchr(key, '\t') + 1, *sample = strrchr(key, '\t');
  const char *start = parts & WITH_FAMILY && *key != '\t' ? key : individual,
             *end = parts & WITH_SAMPLE && sample[1] ? sample + strlen(sample) : sample;
  if (!strings_add(arena, labels, start, (size_t)(end - start))) return false;
  for (char *at = labels->items[labels->count - 1]; (at = strchr(at, '\t'));) *at = '_';
  return true;
}

bool label_samples(Reader *reader, Strings *keys) {
  Strings labels = {0};
  for (int parts = 0; parts <= (WITH_FAMILY | WITH_SAMPLE); parts++) {
    labels = (Strings){0};
    StringIndex index = {.strings = &labels};
    for (int k = 0; k < keys->count; k++)
      if (!add_sample_label(reader->arena, &labels, keys->items[k], parts)) return false;
    if (!index_update(&reader->scratch, &index)) return false;
    if (!index.repeated) break;
  }
  *keys = labels;
  return true;
}
