#include "io/square.h"

#include <math.h>
#include <stdio.h>

#include "core/number.h"

#define ROUNDING 1e-6 // single precision, or six digits, may round the two sides apart

ObjectName object_name(const Data *data, int object) {
  ObjectName name;
  if (object < data->labels.count)
    snprintf(name.text, sizeof name.text, "%s", data->labels.items[object]);
  else snprintf(name.text, sizeof name.text, "%d", object + 1);
  return name;
}

void diagonal_add(Diagonal *diagonal, int object, double value) {
  if (isnan(value)) return;
  diagonal->count++;
  diagonal->sum += value;
  if (fabs(value) > fabs(diagonal->worst)) diagonal->worst = value, diagonal->worst_object = object;
}

bool diagonal_check(const Diagonal *diagonal, Reader *reader) {
  Data *data = reader->data;
  if (diagonal->worst == 0 || reader->purpose == PURPOSE_WEIGHTS) return true;
  double sum = 0, count = 0;
  for (size_t k = 0; k < data->pairs.count; k++)
    if (isfinite(data->pairs.delta[k])) sum += data->pairs.delta[k], count++;
  if (fabs(diagonal->worst) <= 1e3 * ROUNDING * fabs(sum / count)) return true;
  if (diagonal->sum / (double)diagonal->count > sum / count)
    return fail(
        reader->error,
        "the diagonal holds the largest values (%s at %s), so these look like similarities; "
        "turn them into dissimilarities",
        number_text(diagonal->worst).text, object_name(data, diagonal->worst_object).text);
  return strings_addf(
      reader->arena, &data->warnings, "the diagonal is not zero (%s at %s); it is ignored",
      number_text(diagonal->worst).text, object_name(data, diagonal->worst_object).text);
}

bool disagree(double a, double b, double largest) {
  return fabs(a - b) > ROUNDING * (MAX(fabs(a), fabs(b)) + ROUNDING * largest);
}

bool must_refuse(const Reader *reader, double a, double b, double largest) {
  (void)reader;
  return disagree(a, b, largest);
}

double fold_values(double a, double b) {
  if (a == b) return a;
  return (a < 0) != (b < 0) && a != 0 && b != 0 ? MIN(a, b) : a / 2 + b / 2;
}

static void tally(Side *side, double value) {
  side->zeros += value == 0;
  side->others += fabs(value) > 0;
}

// -0 marks a zero whose other side is missing: in a triangle of zeros it is no value at all.
static double fold(Square *square, Pair pair, double upper, double lower) {
  if (isnan(upper) || isnan(lower)) {
    double value = isnan(upper) ? lower : upper;
    square->one_sided += fabs(value) > 0;
    return value == 0 ? -0.0 : value;
  }
  if (!square->conflict.found && disagree(upper, lower, square->largest)) {
    square->conflict.found = true;
    square->conflict.pair = pair, square->conflict.upper = upper, square->conflict.lower = lower;
  }
  return fold_values(upper, lower) + 0.0;
}

bool square_add_row(Square *square, const double *values) {
  Pairs *pairs = &square->reader->data->pairs;
  int row = square->rows++, nobj = pairs->nobj = square->nobj;
  if (!RESERVE(square->reader->arena, pairs->delta, pairs->count + (size_t)(nobj - row)))
    return false;
  for (int i = row + 1; i < nobj; i++) {
    tally(&square->upper, values[i]);
    if (values[i] > square->largest && values[i] < INFINITY) square->largest = values[i];
    pairs->delta[pairs->count++] = values[i];
  }
  diagonal_add(&square->diagonal, row, values[row]);
  for (int j = 0; j < row; j++) {
    double *stored = &pairs->delta[triangle_position(nobj, (Pair){row, j})];
    tally(&square->lower, values[j]);
    *stored =
        *stored == values[j] ? values[j] + 0.0 : fold(square, (Pair){row, j}, *stored, values[j]);
  }
  return true;
}

bool square_finish(Square *square) {
  Reader *reader = square->reader;
  Data *data = reader->data;
  const Side *unused = !square->upper.others ? &square->upper : &square->lower;
  bool one_triangle =
      !square->upper.others != !square->lower.others && !(unused->zeros && square->one_sided);
  if (one_triangle) {
    describe_layout(reader, ", %s triangle only",
                    (unused == &square->upper) != square->transposed ? "lower" : "upper");
    for (size_t k = 0; unused->zeros && k < data->pairs.count; k++) {
      double *value = &data->pairs.delta[k];
      *value = *value == 0 && signbit(*value) ? NAN : 2 * *value;
    }
  }
  if (!diagonal_check(&square->diagonal, reader)) return false;
  if (one_triangle) return true;
  if (square->conflict.found &&
      must_refuse(reader, square->conflict.upper, square->conflict.lower, 0)) {
    Pair pair = square->conflict.pair;
    ObjectName a = object_name(data, square->transposed ? pair.i : pair.j);
    ObjectName b = object_name(data, square->transposed ? pair.j : pair.i);
    return fail(reader->error,
                "the matrix is not symmetric: %s to %s is %s, but %s to %s is %s; correct it, or "
                "average the two sides with --symmetrize",
                a.text, b.text, number_text(square->conflict.upper).text, b.text, a.text,
                number_text(square->conflict.lower).text);
  }
  return !square->one_sided ||
         strings_addf(reader->arena, &data->warnings,
                      "%zu pairs are missing on one side of the diagonal only; "
                      "the other side's value is used",
                      square->one_sided);
}
