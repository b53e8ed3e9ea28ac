// Native text results. Arrays that stand side by side are named together on the line above them.
#include <math.h>
#include <string.h>

#include "read/formats/native_text.h"
#include "write/writer.h"

enum { MAX_SIDE_BY_SIDE = 8 };

static bool is_array(const Field *field) {
  return field->type == FIELD_REALS || field->type == FIELD_INDICES;
}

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
    if (!field || !is_array(field) || strcmp(field->rows, fields[0]->rows) != 0 ||
        (count > 1 && field->columns))
      return refuse_line(script);
    fields[k] = field;
  }
  size_t rows = result_extent(result, fields[0]->rows),
         columns = result_extent(result, fields[0]->columns);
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
  if (is_array(field)) return read_arrays(script, result);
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
  uint64_t seen = 0;
  while (script_next(script) && !script_at(script, "end")) {
    const Field *field = result_field(script->row.cells[0].text);
    if (!field || !field_first_time(field, &seen)) return refuse_line(script);
    if (!read_field(script, &script->reader->input->result, field)) return false;
  }
  return !failed(script->reader->error) && fields_all_seen(seen, script->reader->error);
}

void write_lines(FILE *file, const Strings *lines) {
  for (int k = 0; k < lines->count; k++) {
    write_cell(file, "", lines->items[k]);
    fputc('\n', file);
  }
}

// Returns the last field that it wrote.
static const Field *write_arrays(FILE *file, const Result *result, const Field *first) {
  const Field *last = first;
  while (last + 1 < RESULT_FIELDS + RESULT_FIELD_COUNT && is_array(last + 1) && !first->columns &&
         field_present(result, last + 1) && !last[1].columns &&
         strcmp(last[1].rows, first->rows) == 0)
    fprintf(file, " %s", (++last)->name);
  size_t rows = result_extent(result, first->rows), columns = result_extent(result, first->columns);
  for (size_t row = 0; row < rows; row++)
    for (const Field *field = first; field <= last; field++)
      for (size_t column = 0; column < columns; column++) {
        fputc(field == first && !column ? '\n' : ' ', file);
        write_element(file, result, field, row * columns + column);
      }
  return last;
}

void write_text_result(FILE *file, const Result *result) {
  fprintf(file, "smacofss result %d\n", FORMAT_VERSION);
  for (const Field *field = RESULT_FIELDS; field < RESULT_FIELDS + RESULT_FIELD_COUNT; field++) {
    const void *value = field_in(result, field);
    if (!field_present(result, field)) continue;
    fprintf(file, is_array(field) ? "%s" : "%s ", field->name);
    if (field->type == FIELD_LINES) {
      fprintf(file, "%d\n", ((const Strings *)value)->count);
      write_lines(file, value);
      continue;
    }
    if (is_array(field)) field = write_arrays(file, result, field);
    else if (field->type == FIELD_WORD) fputs(*(const char *const *)value, file);
    else write_scalar(file, result, field);
    fputc('\n', file);
  }
  fputs("end\n", file);
}
