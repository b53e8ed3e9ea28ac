// A matrix or a triangle in a plain table.
#include "read/formats/plain.h"

static bool refuse_ambiguity(const Table *table, const Layout *a, const Layout *b) {
  Error *error = table->reader->error;
  if (a->lead != b->lead)
    return fail(
        error, "the first column may hold labels or values; say which with --row-labels yes or no");
  if (a->first != b->first)
    return fail(error, "line %ld may be a header or data; say which with --header yes or no",
                table->head[MIN(a->first, b->first)].line);
  const char *side = is_lower(a->shape) || is_lower(b->shape) ? "lower" : "upper";
  return fail(error,
              "this triangle may or may not include its diagonal; say which with --input-format "
              "%s-diagonal or %s",
              side, side);
}

bool read_matrix(Table *table, const Reading *reading) {
  if (reading->layout.first < 0)
    return fail(
        table->reader->error,
        "it is no matrix of the layout asked for; check --input-format, --header and --row-labels");
  if (reading->ambiguous) return refuse_ambiguity(table, &reading->layout, &reading->rival);
  Matrix matrix = {.table = table, .layout = reading->layout};
  if (!matrix_begin(&matrix)) return false;
  table->taken = matrix.layout.first;
  for (Row *row; (row = table_next(table));)
    if (!matrix_add_row(&matrix, row)) return false;
  return matrix_finish(&matrix);
}
