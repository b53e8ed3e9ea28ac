// Native text results. Arrays that stand side by side are named together on the line above them.
#include <math.h>
#include <string.h>

#include "read/formats/native_text.h"

enum { MAX_SIDE_BY_SIDE = 8 };

static bool refuse_line(const Script *script) {
  return fail(script->reader->error,
              "line %ld is not as the program writes it; run the analysis again", script->row.line);
}

static bool read_arrays(Script *script, Result *result) {
  Reader *reader = script->reader;
  const Field *fields[MAX_SIDE_BY_SIDE] = {result_field(script->row.cells[0].text)};
  int count = script->row.filled;
  for (int k = 0; k < count; k++) {
    const Field *field = k < MAX_SIDE_BY_SIDE ? result_field(script->row.cells[k].text) : NULL;
    if (!field || !field_is_array(field) || strcmp(field->rows, fields[0]->rows) != 0 ||
        (count > 1 && field->columns))
      return refuse_line(script);
    fields[k] = field;
  }
  size_t rows = result_extent(result, fields[0]->rows), columns = field_width(result, fields[0]);
  if (!rows || !columns || columns > MAX_OBJECTS) return refuse_line(script);
  double *values = NEW(&reader->scratch, double, columns *(size_t)count);
  void *arrays[MAX_SIDE_BY_SIDE] = {0};
  for (size_t row = 0; row < rows; row++) {
    if (!values || !script_numbers(script, fields[0]->name, columns * (size_t)count, values))
      return false;
    for (int k = 0; k < count; k++)
      for (size_t column = 0; column < columns; column++)
        if (!field_append(reader->arena, fields[k], &arrays[k], row * columns + column,
                          values[k + column]))
          return false;
  }
  for (int k = 0; k < count; k++) field_set_array(result, fields[k], arrays[k]);
  return true;
}

static bool read_field(Script *script, Result *result, const Field *field) {
  Reader *reader = script->reader;
  if (field_is_array(field)) return read_arrays(script, result);
  if (script->row.filled != 2) return refuse_line(script);
  const char *text = script->row.cells[1].text;
  size_t count;
  if (field->type != FIELD_LINES)
    return field_parse(reader->arena, result, field, text) || refuse_line(script);
  return cell_count(text, MAX_OBJECTS, &count)
             ? script_strings(script, field->name, count, field_in(result, field))
             : refuse_line(script);
}

bool read_text_result(Script *script) {
  bool seen[MAX_FIELDS] = {0};
  while (script_next(script) && !script_at(script, "end")) {
    const Field *field = result_field(script->row.cells[0].text);
    if (!field || !field_first_time(field, seen)) return refuse_line(script);
    if (!read_field(script, &script->reader->input->result, field)) return false;
  }
  return !failed(script->reader->error) && fields_all_seen(seen, script->reader->error);
}
