// Labels in a message.
#pragma once
#include "base/strings.h"

// "a, b, c", for the first `most` labels that are `chosen`, and how many more there are. NULL
// without memory.
const char *name_chosen(Arena *arena, char *const *labels, const bool *chosen, int count, int most);

// So many fit in an error; and in a warning, which has no limit, a reader can still use so many.
enum { NAMED_IN_ERROR = 8, NAMED_IN_WARNING = 100 };
