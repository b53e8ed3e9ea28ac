#include "read/collect/square.h"

#include <math.h>

#include "base/number.h"
#include "pairs/view.h"

Excerpt object_name(const Data *data, int object) {
  return excerpt(object < data->labels.count ? data->labels.items[object]
                                             : number_text(object + 1).text);
}

void diagonal_add(Diagonal *diagonal, int object, double value) {
  if (isnan(value)) return;
  diagonal->count++;
  diagonal->sum += value;
  if (fabs(value) > fabs(diagonal->worst)) diagonal->worst = value, diagonal->worst_object = object;
}

bool diagonal_check(const Diagonal *diagonal, Reader *reader) {
  Data *data = reader->data;
  if (diagonal->worst == 0 || reader->purpose == PURPOSE_WEIGHTS ||
      !isnan(reader->settings->similarity))
    return true;
  double sum = 0, count = 0, largest = 0;
  for (PairView view = view_on(&data->pairs); view_next(&view);)
    for (size_t k = view.first; k < view.end; k++)
      if (isfinite(view.delta[k]))
        sum += view.delta[k], count++, largest = MAX(largest, view.delta[k]);
  if (fabs(diagonal->worst) <= ROUNDING * fmax(1e3 * fabs(sum / count), largest)) return true;
  if (isfinite(diagonal->worst) && diagonal->sum / (double)diagonal->count > sum / count)
    return fail(
        reader->error,
        "the diagonal holds the largest values (%s at %s), so these look like similarities; "
        "give --similarity %s to subtract them from that",
        number_text(diagonal->worst).text, object_name(data, diagonal->worst_object).text,
        number_text(diagonal->worst).text);
  return warnings_add(reader->arena, &data->warnings, "nonzero_diagonal",
                      "the diagonal is not zero (%s at %s); it is ignored",
                      number_text(diagonal->worst).text,
                      object_name(data, diagonal->worst_object).text);
}

bool disagree(double a, double b, double largest) {
  if (MIN(a, b) < 0 && MAX(fabs(a), fabs(b)) <= ROUNDING * largest) return false;
  return fabs(a - b) > ROUNDING * (MAX(fabs(a), fabs(b)) + ROUNDING * largest);
}

bool must_refuse(const Reader *reader, double a, double b, double largest) {
  return !reader->settings->symmetrize && disagree(a, b, largest);
}

double least_value(const Reader *reader, double largest) {
  if (reader->purpose == PURPOSE_WEIGHTS) return 0;
  bool any = !isnan(reader->settings->similarity) || zeroes_negatives(reader);
  return any ? -INFINITY : -ROUNDING * largest;
}

double fold_values(double a, double b, double least) {
  if (a == b || MIN(a, b) < least) return MIN(a, b);
  return isinf(least) ? a / 2 + b / 2 : MAX(a, 0) / 2 + MAX(b, 0) / 2;
}

static void tally(Side *side, double value) {
  side->zeros += value == 0;
  side->others += fabs(value) > 0;
}

// -0 marks a zero whose other side is missing: in a triangle of zeros it is no value at all.
double fold_sides(double upper, double lower, bool any_sign) {
  if (upper == lower) return lower + 0.0;
  if (isnan(upper) || isnan(lower)) {
    double value = isnan(upper) ? lower : upper;
    return value == 0 ? -0.0 : value;
  }
  if (MIN(upper, lower) >= 0 || any_sign) return fold_values(upper, lower, -INFINITY) + 0.0;
  return MAX(MAX(upper, lower), 0) / 2 + 0.0;
}

static double fold(Square *square, Pair pair, double upper, double lower) {
  Sides sides = {true, pair, upper, lower};
  bool any_sign = isinf(least_value(square->reader, 0));
  if (isnan(upper) || isnan(lower)) square->one_sided += fabs(isnan(upper) ? lower : upper) > 0;
  else if (MIN(upper, lower) >= 0 || any_sign) {
    if (!square->conflict.found && disagree(upper, lower, square->largest))
      square->conflict = sides;
  } else {
    if (MIN(upper, lower) < MIN(square->lowest.upper, square->lowest.lower)) square->lowest = sides;
    if (MAX(upper, lower) > MAX(square->highest.upper, square->highest.lower))
      square->highest = sides;
  }
  return fold_sides(upper, lower, any_sign);
}

static void set_one_pair(const Change *change, Stretch stretch) {
  size_t at = *(const size_t *)change->context - stretch.first;
  if (at < stretch.count) stretch.delta[at] = change->number;
}

// Negatives were folded as 0. Only now is it known whether they are of rounding size.
static void judge_negatives(Square *square) {
  Pairs *pairs = &square->reader->data->pairs;
  double lowest = MIN(square->lowest.upper, square->lowest.lower);
  if (lowest < least_value(square->reader, square->largest)) {
    size_t *at = NEW(square->reader->arena, size_t, 1);
    if (!at) return;
    *at = triangle_position(pairs->nobj, square->lowest.pair);
    pairs_change(pairs, (Change){set_one_pair, lowest, .context = at}); // to be refused
  } else if (!square->conflict.found &&
             disagree(square->highest.upper, square->highest.lower, square->largest))
    square->conflict = square->highest;
}

bool square_has_row(const Square *square, int object) {
  return square->row_of && square->row_of[object];
}

static inline void take(Square *square, double *stored, int column, double value) {
  if (value > square->largest && value < INFINITY) square->largest = value;
  if (square->row_of[column]) {
    tally(&square->lower, value);
    *stored = *stored == value
                  ? value + 0.0
                  : fold(square, (Pair){square->rows, square->row_of[column] - 1}, *stored, value);
    return;
  }
  tally(&square->upper, value);
  *stored = value;
}

static bool make_gaps(Square *square) {
  square->gaps = NEW(&square->reader->scratch, double, square->nobj);
  for (int k = 0; square->gaps && k < square->nobj; k++) square->gaps[k] = NAN;
  return square->gaps != NULL;
}

bool square_reads(const Square *square, Triangle side) {
  Triangle chosen = chosen_triangle(square->reader);
  return !chosen || (chosen == side) != square->transposed;
}

// `values` for a side that counts, and otherwise a row of NaN.
static const double *side_of(Square *square, Triangle side, const double *values) {
  if (square_reads(square, side)) return values;
  return square->gaps || make_gaps(square) ? square->gaps : NULL;
}

static void end_row(Square *square, int object, const double *values) {
  diagonal_add(&square->diagonal, square->rows, values[object]);
  square->shuffled |= object != square->rows;
  square->row_of[object] = ++square->rows;
}

bool square_add_row(Square *square, int object, const double *values) {
  Reader *reader = square->reader;
  Pairs *pairs = &reader->data->pairs;
  int nobj = pairs->nobj = square->nobj;
  if (!square->rows) square->row_of = NEW(&reader->scratch, int, nobj);
  if (square->rows == 1 && !admit_triangle(reader, nobj))
    return false; // two rows confirm the width
  pairs->count = MAX(pairs->count, triangle_start(nobj, object + 1));
  if (!square->row_of || !reserve_values(reader->arena, &pairs->delta, pairs->count + 1))
    return false;
  if (chosen_triangle(reader) && object != square->rows)
    return fail(reader->error, "its rows and columns are in different orders, so --triangle has no "
                               "side to read; give them the same order");
  const double *left = side_of(square, TRIANGLE_LOWER, values),
               *right = side_of(square, TRIANGLE_UPPER, values);
  if (!left || !right) return false;
  double *delta = stored_delta(pairs);
  for (int j = 0; j < object; j++)
    take(square, &delta[triangle_position(nobj, (Pair){object, j})], j, left[j]);
  double *stored = delta + triangle_start(nobj, object);
  for (int i = object + 1; i < nobj; i++) take(square, stored++, i, right[i]);
  end_row(square, object, values);
  return true;
}

bool square_check_row(Square *square, const double *values, double *above) {
  int object = square->rows;
  if (!object) square->row_of = NEW(&square->reader->scratch, int, square->nobj);
  const double *left = side_of(square, TRIANGLE_LOWER, values),
               *right = side_of(square, TRIANGLE_UPPER, values);
  if (!square->row_of || !left || !right || failed(square->reader->error)) return false;
  double unkept = 0;
  for (int j = 0; j < object; j++) take(square, &above[j], j, left[j]);
  for (int i = object + 1; i < square->nobj; i++) take(square, &unkept, i, right[i]);
  end_row(square, object, values);
  return true;
}

static bool put_in_row_order(Square *square) {
  Reader *reader = square->reader;
  uint8_t *moved = NEW(&reader->scratch, uint8_t, reader->data->pairs.count / 8 + 1);
  if (!moved) return false;
  for (int k = 0; k < square->nobj; k++) square->row_of[k]--;
  triangle_renumber(&reader->data->pairs, square->row_of, moved);
  describe_layout(reader, ", columns matched by label");
  return true;
}

bool check_side(Reader *reader, bool has_values) {
  Triangle side = chosen_triangle(reader);
  reader->has_sides = true;
  return !side || has_values ||
         fail(reader->error,
              "its %s triangle holds no values; leave out --triangle, or name the other side",
              choice_name("triangle", (int)side).text);
}

// Each value was averaged with a zero that only filled the other side.
static void undo_halving(const Change *change, Stretch stretch) {
  (void)change;
  for (double *value = stretch.delta; value < stretch.delta + stretch.count; value++)
    *value = *value == 0 && signbit(*value) ? NAN : 2 * *value;
}

void square_undo_halving(Pairs *pairs) { pairs_change(pairs, (Change){.apply = undo_halving}); }

bool is_only_halving_undone(const PairSource *pair_source) {
  return pair_source->change_count == 1 && pair_source->changes->apply == undo_halving;
}

bool square_finish(Square *square) {
  Reader *reader = square->reader;
  Data *data = reader->data;
  if (!check_side(reader, square->upper.others || square->lower.others)) return false;
  if (square->shuffled && !put_in_row_order(square)) return false;
  const Side *unused = !square->upper.others ? &square->upper : &square->lower;
  bool one_triangle =
      !square->upper.others != !square->lower.others && !(unused->zeros && square->one_sided);
  if (one_triangle) {
    if (!square->is_triangle)
      describe_layout(reader, ", %s triangle only",
                      (unused == &square->upper) != square->transposed ? "lower" : "upper");
    if (unused->zeros) square_undo_halving(&data->pairs);
  }
  judge_negatives(square);
  if (!diagonal_check(&square->diagonal, reader)) return false;
  if (one_triangle) return true;
  if (square->conflict.found &&
      must_refuse(reader, square->conflict.upper, square->conflict.lower, square->largest)) {
    Pair pair = square->conflict.pair;
    Excerpt a = object_name(data, square->transposed ? pair.i : pair.j);
    Excerpt b = object_name(data, square->transposed ? pair.j : pair.i);
    return fail(reader->error,
                "the matrix is not symmetric: %s to %s is %s, but %s to %s is %s; correct it, or "
                "average the two sides with --symmetrize%s",
                a.text, b.text, number_text(square->conflict.upper).text, b.text, a.text,
                number_text(square->conflict.lower).text,
                reader->purpose == PURPOSE_DATA
                    ? ". If they are two statistics, choose one with --triangle lower or upper"
                    : "");
  }
  return !square->one_sided ||
         warnings_add(reader->arena, &data->warnings, "one_sided_pairs",
                      "%zu pairs are missing on one side of the diagonal only; "
                      "the other side's value is used",
                      square->one_sided);
}
