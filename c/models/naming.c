#include "models/naming.h"

#include <stdio.h>

#include "base/unicode.h"

const char *name_chosen(Arena *arena, char *const *labels, const bool *chosen, int count,
                        int most) {
  size_t room = (size_t)(MIN(count, most) + 1) * (sizeof(Excerpt) + 2), used = 0;
  char *text = NEW(arena, char, room);
  int found = 0;
  for (int k = 0; text && chosen && k < count; k++)
    if (chosen[k] && ++found <= most)
      used += (size_t)snprintf(text + used, room - used, "%s%s", found > 1 ? ", " : "",
                               excerpt(labels[k]).text);
  if (text && found > most) snprintf(text + used, room - used, " and %d more", found - most);
  return text;
}
