// A labelled CSV: a square matrix, or coordinates.
#include <string.h>

#include "io/square.h"
#include "io/writer.h"

bool read_table(Reader *reader) {
  Row row = {0};
  Line line = lines_next(&reader->lines);
  char separator = strchr(line.text, '\t') ? '\t' : ',';
  if (!row_split(&reader->scratch, &row, line, separator)) return false;
  bool coordinates = reader->purpose == PURPOSE_COORDINATES;
  Strings *labels = coordinates ? &reader->input->coordinates.labels : &reader->data->labels;
  size_t width = (size_t)row.count - 1;
  Square square = {.reader = reader, .nobj = (int)width};
  double *values = NULL;
  while ((line = lines_next(&reader->lines)).text &&
         row_split(&reader->scratch, &row, line, separator)) {
    size_t at = coordinates ? (size_t)labels->count * width : 0;
    if ((size_t)row.count != width + 1 || (!coordinates && square.rows == square.nobj))
      return fail(reader->error, "line %ld does not fit the header's %zu columns", row.line, width);
    const char *label = row.cells[0].text;
    if (!RESERVE(&reader->scratch, values, at + width) ||
        !add_label(reader, labels, label + (*label == '\'' && is_formula(label))))
      return false;
    for (int k = 1; k < row.count; k++)
      if (!row_value(&row, k, '.', &values[at + (size_t)k - 1], reader->error)) return false;
    if (!coordinates && !square_add_row(&square, values)) return false;
  }
  if (coordinates) return take_coordinates(reader, values, (size_t)labels->count, width);
  describe_layout(reader, "square matrix");
  return square.rows == square.nobj
             ? square_finish(&square)
             : fail(reader->error, "the file ends at line %ld, after %d of %d rows", line.number,
                    square.rows, square.nobj);
}
