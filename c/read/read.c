#include "read/read.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "data/standardize.h"
#include "pairs/source.h"
#include "read/formats/formats.h"
#include "read/formats/label_file.h"
#include "read/join.h"
#include "read/measure.h"
#include "read/placing.h"
#include "read/unfold.h"
#include "read/validate.h"
#include "read/variables.h"

static bool finish_data(Reader *reader) {
  Data *data = reader->data;
  if (!settings_resolve(&data->stored, reader->error)) {
    reader->error->status = STATUS_DATA;
    return false;
  }
  if (reader->lines.legacy || reader->lines.utf16)
    describe_layout(reader, reader->lines.utf16 ? ", UTF-16" : ", Windows-1252");
  if (reader->source.unpacker.program)
    describe_layout(reader, ", through %s", reader->source.unpacker.program);
  if (reader->input->listed.count) return true;
  if (chosen_triangle(reader) && !reader->has_sides)
    return fail(reader->error,
                "it is no square matrix, so it has no side to choose; leave out --triangle");
  if (asks_for_column(reader) && !reader->has_value_column)
    return fail(reader->error,
                "it is no list of pairs with columns to choose from; leave out --value-column");
  if (reader->form == FORM_TABLE) return table_to_pairs(reader);
  return wants_table(reader) ? measure_table(reader) : find_labels(reader, data->pairs.nobj);
}

static bool finish(Reader *reader) {
  Input *input = reader->input;
  const Result *result = &input->result;
  if (input->is_result) {
    input->coordinates.labels = result->labels, input->coordinates.result = result;
    input->coordinates.curve =
        (Curve){(size_t)result->ncurve, result->curve_delta, result->curve_dhat,
                result->ties && strcmp(result->ties, "primary") != 0};
    const char *transform = recorded_value(&result->settings, "transform");
    input->coordinates.transformed =
        result->ncurve ? result->ncurve > 1 : transform && strcmp(transform, "ratio") != 0;
    return result_check(result, reader->error) &&
           take_coordinates(reader, result->conf, (size_t)result->nobj, (size_t)result->ndim);
  }
  if (reader->purpose == PURPOSE_VARIABLES) return true;
  if (reader->purpose != PURPOSE_COORDINATES) return finish_data(reader);
  return table_to_coordinates(reader);
}

static Reader reader_for(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                         Input *input) {
  return (Reader){.arena = arena,
                  .scratch = {.error = arena->error},
                  .error = arena->error,
                  .path = path,
                  .purpose = purpose,
                  .settings = settings,
                  .input = input,
                  .data = &input->data};
}

static bool leave_reader(Reader *reader) {
  arena_free(&reader->scratch);
  return !failed(reader->error) ||
         fail_at(reader->error, "%s", strcmp(reader->path, "-") ? reader->path : "standard input");
}

static bool read_beside(Arena *arena, const char *path, Purpose purpose, DataForm form,
                        const Settings *settings, const Input *map, Input *input) {
  *input =
      (Input){.data = {.stored = settings_default(), .are_weights = purpose == PURPOSE_WEIGHTS},
              .result = EMPTY_RESULT};
  Reader reader = reader_for(arena, path, purpose, settings, input);
  reader.map = map, reader.form = form;
  if (purpose != PURPOSE_DATA || !settings->missing ||
      !number_parse(settings->missing, '.', &reader.missing))
    reader.missing = NAN;
  if (!standardize_check(settings, arena->error)) return false;
  if (source_open(&reader.source, &reader.scratch, settings->memory_files, path))
    read_by_content(&reader);
  source_close(&reader.source);
  arena_free(&reader.scratch);
  if (!failed(arena->error)) finish(&reader);
  return leave_reader(&reader);
}

static bool validate(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                     Input *input) {
  Reader reader = reader_for(arena, path, purpose, settings, input);
  if (!input->is_result && purpose != PURPOSE_COORDINATES) validate_data(&reader);
  return leave_reader(&reader);
}

// Of the settings that a listed file carries, only what a metric says about ties can hold for all.
static bool take_stored(Reader *reader, Data *subject) {
  Settings *all = &reader->data->stored, own = subject->stored;
  size_t ties = (size_t)(setting_named("tie-tolerance") - SETTINGS);
  all->tie_tolerance = fmax(all->tie_tolerance, own.tie_tolerance);
  all->given[ties] |= own.given[ties];
  for (size_t k = 0; k < (size_t)SETTING_COUNT; k++)
    if (own.given[k] && k != ties)
      return warnings_add(reader->arena, &subject->warnings, "file_settings_unused",
                          "the settings in its file, such as %s, go unused; give them as options",
                          SETTINGS[k].name);
  return true;
}

static bool read_subject(Reader *reader, const char *path, Data *subject) {
  Settings each = *reader->settings;
  each.input_format = INPUT_AUTO, each.labels = NULL, each.describe = false;
  Input input;
  if (!read_beside(reader->arena, path, reader->purpose, FORM_SQUARE, &each, NULL, &input))
    return false;
  if (input.is_result)
    return fail(reader->error, "%s is a result, not data; list files of dissimilarities", path);
  bool bare = !input.data.labels.count;
  if (subject == reader->data->subjects)
    describe_layout(reader, ", the first as %s", input.data.layout);
  if (!validate(reader->arena, path, reader->purpose, &each, &input) ||
      !pairs_store(reader->arena, &input.data.pairs))
    return false;
  *subject = input.data;
  if (bare) subject->labels = (Strings){0};
  return take_stored(reader, subject);
}

static bool read_listed(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                        Input *input) {
  Reader reader = reader_for(arena, path, purpose, settings, input);
  for (int k = 0; k < input->listed.count && !failed(arena->error); k++)
    read_subject(&reader, input->listed.items[k], &input->data.subjects[k]);
  if (input->listed.count && !failed(arena->error) && join_subjects(&reader))
    find_labels(&reader, input->data.pairs.nobj);
  return leave_reader(&reader);
}

bool read_in_form(Arena *arena, const char *path, Purpose purpose, DataForm form,
                  const Settings *settings, Input *input) {
  return read_beside(arena, path, purpose, form, settings, NULL, input) &&
         read_listed(arena, path, purpose, settings, input) &&
         validate(arena, path, purpose, settings, input);
}

bool read_input(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                Input *input) {
  return read_in_form(arena, path, purpose, FORM_SQUARE, settings, input);
}

bool read_variables(Arena *arena, const char *path, const Settings *settings, Data *data) {
  Arena scratch = {.error = arena->error};
  Settings none = settings_default();
  none.memory_files = settings->memory_files;
  Input input;
  if (read_beside(&scratch, path, PURPOSE_VARIABLES, FORM_SQUARE, &none, NULL, &input) &&
      !take_variables(arena, data, &input, &scratch, path))
    fail_at(arena->error, "%s", path);
  arena_free(&scratch);
  return !failed(arena->error);
}

bool read_job_input(Arena *arena, const char *path, DataForm form, Settings *settings, Input *map,
                    Input *input) {
  if (settings->fix &&
      !(read_input(arena, settings->fix, PURPOSE_COORDINATES, settings, map) &&
        inherit_reading(settings, map, arena->error) && recover_mean_squares(arena, &map->result)))
    return false;
  return read_beside(arena, path, PURPOSE_DATA, form, settings, settings->fix ? map : NULL,
                     input) &&
         read_listed(arena, path, PURPOSE_DATA, settings, input) &&
         settings_record_origin(arena, settings, &input->data.origin);
}

bool validate_job_input(Arena *arena, const char *path, const Settings *settings, const Input *map,
                        Input *input) {
  return validate(arena, path, PURPOSE_DATA, settings, input) &&
         (!settings->fix || (input->data.nrow && !map->result.nrow) || // the map is of other data
          check_same_scale(arena, &input->data, map));
}
