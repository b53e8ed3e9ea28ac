// Native text data files.
#include <ctype.h>
#include <string.h>

#include "base/number.h"
#include "read/collect/pair_list.h"
#include "read/formats/native_text.h"

static bool read_triangle(Script *script, const char *name, PairValues **values) {
  Reader *reader = script->reader;
  double *array = NULL;
  int nobj = reader->data->pairs.nobj;
  for (int row = 1; row < nobj; row++)
    if (!RESERVE(reader->arena, array, triangle_size(row + 1)) ||
        !script_numbers(script, name, (size_t)row, array + triangle_size(row)))
      return false;
  triangle_from_rows(array, nobj);
  *values = as_values(array);
  reader->data->pairs.count = triangle_size(nobj);
  return script_next(script);
}

static bool read_pairs(Script *script) {
  PairList list = {.reader = script->reader, .strict = true, .unit = "line"};
  Error *error = script->reader->error;
  const Row *row = &script->row;
  for (int width = 0; script_next(script) && !isalpha((unsigned char)row->cells[0].text[0]);) {
    double values[4] = {0, 0, 0, 1};
    if (!width) width = row->filled;
    if (row->filled != width || width < 3 || width > 4)
      return fail(error,
                  "line %ld has %d values; give every pair as 'i j delta', or every pair as "
                  "'i j delta weight'",
                  row->line, row->filled);
    list.weighted = width == 4;
    for (int k = 0; k < width; k++) row_value(row, k, &script->dialect, &values[k], error);
    if (failed(error) ||
        !list_add_numbered(&list, values[0], values[1], values[2], values[3], row->line))
      return false;
  }
  return !failed(error) && list_finish(&list);
}

// These leave the script at the line after what they read.
static bool read_section(Script *script) {
  Data *data = script->reader->data;
  Pairs *pairs = &data->pairs;
  Error *error = script->reader->error;
  long line = script->row.line;
  if (!pairs->nobj)
    return fail(error, "line %ld: put a line 'nobj N', the number of objects, before it", line);
  if (script_at(script, "labels") && !data->labels.count)
    return script_strings(script, "labels", (size_t)pairs->nobj, &data->labels) &&
           script_next(script);
  if (script_at(script, "triangle") && !pairs->delta)
    return read_triangle(script, "triangle", &pairs->delta);
  if (script_at(script, "weights") && !pairs->weight && pairs->delta && !pairs->list)
    return read_triangle(script, "weights", &pairs->weight);
  if (script_at(script, "pairs") && !pairs->delta) return read_pairs(script);
  return fail(
      error,
      "line %ld: '%s' does not belong here; give settings as 'name value', 'labels' once, and "
      "either 'pairs', or 'triangle' and then any 'weights'",
      line, excerpt(script->row.cells[0].text).text);
}

static bool read_setting(Script *script) {
  Data *data = script->reader->data;
  Error *error = script->reader->error;
  const Row *row = &script->row;
  char *name = row->cells[0].text, *value = row->filled > 1 ? row->cells[1].text : "true";
  size_t nobj, count;
  if (row->filled > 2 || !(isalpha((unsigned char)*name) || strncmp(name, "--", 2) == 0))
    fail(error, "it is no 'name value'; if it is data, check 'nobj' and the lines above");
  else if (script_at(script, "nobj")) {
    if (!data->pairs.nobj && cell_count(value, MAX_OBJECTS, &nobj) && nobj >= 2)
      data->pairs.nobj = (int)nobj;
    else fail(error, "give 'nobj' once, as a whole number from 2 to %d", MAX_OBJECTS);
  } else if (script_at(script, "origin")) {
    if (cell_count(value, MAX_SETTINGS, &count))
      script_strings(script, "origin", count, &data->origin);
    else fail(error, "give 'origin' the number of lines that belong to it");
  } else {
    for (char *at = name; *at; at++) *at = (char)(*at == '_' ? '-' : tolower((unsigned char)*at));
    if (strchr(value, ',') && script->dialect.point == ',') *strchr(value, ',') = '.';
    settings_set_stored(&data->stored, name + strspn(name, "-"), value, error);
  }
  return failed(error) ? fail_at(error, "line %ld", row->line) : script_next(script);
}

bool read_text_data(Script *script) {
  Reader *reader = script->reader;
  for (bool going = script_next(script); going && !script_at(script, "end");) {
    bool section =
        script->row.filled == 1 && (script_at(script, "labels") || script_at(script, "triangle") ||
                                    script_at(script, "weights") || script_at(script, "pairs"));
    going = section ? read_section(script) : read_setting(script);
  }
  if (!reader->data->pairs.delta)
    return fail(reader->error, "it has neither 'triangle' nor 'pairs'; add one");
  describe_layout(reader, "native text %s", reader->data->pairs.list ? "pair list" : "triangle");
  return !failed(reader->error);
}
