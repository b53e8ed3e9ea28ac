#include "read/layout/likeness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ENOUGH_VALUES = 60 }; // to tell their size and their spelling

// What some numbers have in common.
typedef struct {
  int count;
  double first, least, most, last;
  const char *last_text;
  bool whole, rising, serial, dotted, quoted;
  uint32_t decimals; // a bit for each number of decimals that occurs
} Numbers;

static const Numbers NO_NUMBERS = {
    .whole = true, .rising = true, .serial = true, .dotted = true, .quoted = true};

// As 1.10 follows 1.9, and 2.1 follows either.
static bool is_next_dotted(const char *before, const char *text) {
  char *a, *b;
  long major = strtol(before, &a, 10), next = strtol(text, &b, 10);
  if (*a != '.' || *b != '.' || !is_integer(a + 1) || !is_integer(b + 1)) return false;
  long minor = strtol(b + 1, NULL, 10);
  return next == major ? minor - 1 == strtol(a + 1, NULL, 10) : next > major && minor == 1;
}

static void add(Numbers *numbers, const Cell *cell, double value) {
  const char *text = cell->text;
  const char *mark = strpbrk(text, ".,");
  int decimals = mark ? (int)strlen(mark + 1) : 0;
  if (!numbers->count++) numbers->first = numbers->least = numbers->most = value;
  else {
    numbers->rising &= value > numbers->last;
    numbers->serial &= value == numbers->last + 1;
    numbers->dotted = numbers->dotted && is_next_dotted(numbers->last_text, text);
  }
  numbers->quoted &= cell->quoted;
  numbers->whole = numbers->whole && is_integer(text);
  numbers->least = fmin(numbers->least, value);
  numbers->most = fmax(numbers->most, value);
  numbers->last = value, numbers->last_text = text;
  if (value != 0) numbers->decimals |= 1U << MIN(decimals, 31);
}

// The values from row `top` on, and beyond the first `skipped` values of each row.
static Numbers inner_values(const Candidate *candidate, int top, int skipped) {
  Numbers numbers = NO_NUMBERS;
  for (int r = top; r < candidate->count && numbers.count < ENOUGH_VALUES; r++)
    for (int k = candidate->start[r] + skipped; k < CELLS; k++)
      if (!isnan(candidate->parsed[r].value[k]))
        add(&numbers, &candidate->rows[r].cells[k], candidate->parsed[r].value[k]);
  return numbers;
}

static Likeness compare(const Numbers *edge, const Numbers *inner) {
  if (edge->count < 3 && !(edge->count == 2 && edge->whole && edge->first <= 1)) return LIKE_VALUES;
  if (edge->quoted && !inner->quoted) return LIKE_NAMES;
  if (edge->count > 2 && edge->dotted) return LIKE_EITHER;
  if (!edge->whole) {
    bool spelled_otherwise = inner->count > 5 && !(edge->decimals & inner->decimals);
    return edge->count > 3 && spelled_otherwise ? LIKE_EITHER : LIKE_VALUES;
  }
  bool apart = !inner->whole || edge->least > 2 * inner->most;
  if (edge->rising && apart) return LIKE_NAMES;
  if (edge->serial && (edge->first <= 2 || edge->count > 4)) return LIKE_EITHER;
  bool far_apart = edge->least > (inner->whole ? 20 : 2) * inner->most;
  return apart && edge->count > 3 - far_apart && edge->least > 0 ? LIKE_EITHER : LIKE_VALUES;
}

// As distances, 1, 2, 3, ... would join all the objects, and no other could be far above their sum.
static bool counts_the_rows(const Numbers *edge, const Numbers *inner) {
  double sum = edge->count * (edge->first + edge->last) / 2;
  return edge->count > 2 && edge->whole && edge->serial && edge->first <= 1 &&
         inner->most > 2 * sum;
}

Likeness column_likeness(const Candidate *candidate, int cell) {
  Numbers edge = NO_NUMBERS;
  // The last object of an upper triangle may have a label and no values.
  const Layout *layout = &candidate->layout;
  bool one_more = layout->shape == SHAPE_UPPER && layout->lead &&
                  candidate->count == layout->width &&
                  layout->first + layout->width < candidate->table->count &&
                  !isnan(candidate->parsed[layout->width].value[cell]);
  for (int r = 0; r < candidate->count + one_more; r++) {
    if (isnan(candidate->parsed[r].value[cell])) return LIKE_VALUES;
    add(&edge, &candidate->rows[r].cells[cell], candidate->parsed[r].value[cell]);
  }
  Numbers inner = inner_values(candidate, 1, !candidate->layout.lead);
  if (is_shifted(layout->shape) && counts_the_rows(&edge, &inner)) return LIKE_NAMES;
  return compare(&edge, &inner);
}

Likeness row_likeness(const Candidate *candidate, int r, int from) {
  Numbers edge = NO_NUMBERS;
  for (int k = from; k < MIN(CELLS, candidate->rows[r].filled); k++) {
    double value = candidate->parsed[r].value[k];
    if (!isnan(value)) add(&edge, &candidate->rows[r].cells[k], value);
    else if (edge.count) return LIKE_VALUES;
  }
  Numbers inner = inner_values(candidate, r + 1, r + 1);
  Likeness found = compare(&edge, &inner);
  return found == LIKE_VALUES && edge.count > 2 && edge.whole && edge.rising ? LIKE_EITHER : found;
}

bool lacks_matching_names(const Candidate *candidate) {
  return !candidate->matched ||
         (has_numbers_for_header(candidate) && candidate->layout.lead &&
          column_likeness(candidate, candidate->layout.lead - 1) == LIKE_VALUES);
}
