// Native text data and results.
#include <string.h>

#include "base/number.h"
#include "base/version.h"
#include "write/cells.h"
#include "write/writer.h"

// Returns the last field that it wrote.
static const Field *write_arrays(FILE *file, const Result *result, const Field *first) {
  const Field *last = first;
  while (last + 1 < RESULT_FIELDS + RESULT_FIELD_COUNT && field_is_array(last + 1) &&
         !first->columns && field_present(result, last + 1) && !last[1].columns &&
         strcmp(last[1].rows, first->rows) == 0)
    fprintf(file, " %s", (++last)->name);
  size_t rows = result_extent(result, first->rows), columns = field_width(result, first);
  for (size_t row = 0; row < rows; row++)
    for (const Field *field = first; field <= last; field++)
      for (size_t column = 0; column < columns; column++) {
        putc_unlocked(field == first && !column ? '\n' : ' ', file);
        write_element(file, result, field, row * columns + column);
      }
  return last;
}

void write_text_result(FILE *file, const Result *result) {
  fprintf(file, "smacofss result %d\n", FORMAT_VERSION);
  for (const Field *field = RESULT_FIELDS; field < RESULT_FIELDS + RESULT_FIELD_COUNT; field++) {
    const void *value = field_in(result, field);
    if (!field_present(result, field)) continue;
    fprintf(file, field_is_array(field) ? "%s" : "%s ", field->name);
    if (field->type == FIELD_LINES) {
      fprintf(file, "%d\n", ((const Strings *)value)->count);
      write_lines(file, value);
      continue;
    }
    if (field_is_array(field)) field = write_arrays(file, result, field);
    else if (field->type == FIELD_WORD) write_plain(file, *(const char *const *)value);
    else write_scalar(file, result, field);
    putc_unlocked('\n', file);
  }
  write_plain(file, "end\n");
}

static void write_triangle(FILE *file, const char *name, const double *values, int nobj) {
  fprintf(file, "%s\n", name);
  for (int i = 1; i < nobj; i++)
    for (int j = 0; j < i; j++) {
      write_plain(file, number_text(values[triangle_position(nobj, (Pair){i, j})]).text);
      putc_unlocked(j + 1 < i ? ' ' : '\n', file);
    }
}

void write_text_data(FILE *file, const Data *data, const Strings *settings) {
  const Pairs *pairs = &data->pairs;
  fprintf(file, "smacofss data %d\nnobj %d\n", FORMAT_VERSION, pairs->nobj);
  for (int k = 0; k < settings->count; k++) fprintf(file, "%s\n", settings->items[k]);
  if (data->origin.count) fprintf(file, "origin %d\n", data->origin.count);
  write_lines(file, &data->origin);
  if (data->labelled) {
    write_plain(file, "labels\n");
    write_lines(file, &data->labels);
  }
  if (pairs->list) {
    write_plain(file, "pairs\n");
    for (size_t k = 0; k < pairs->count; k++) {
      double values[] = {pairs->list[k].i + 1, pairs->list[k].j + 1, stored_delta(pairs)[k],
                         weight_at(stored_weight(pairs), k)};
      write_numbers(file, values, pairs->weight ? 4 : 3, " ");
      putc_unlocked('\n', file);
    }
  } else {
    write_triangle(file, "triangle", stored_delta(pairs), pairs->nobj);
    if (pairs->weight) write_triangle(file, "weights", stored_weight(pairs), pairs->nobj);
  }
  write_plain(file, "end\n");
}
