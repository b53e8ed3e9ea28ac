#include "read/read.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/number.h"
#include "core/window.h"
#include "delta/standardize.h"
#include "read/collect/square.h"
#include "read/formats/formats.h"
#include "read/formats/label_file.h"
#include "read/measure.h"
#include "read/placing.h"

static bool exceeds(double value, double most) { return value > most && disagree(value, most, 0); }

static void subtract(const Change *change, Stretch stretch) {
  double most = change->number;
  for (size_t k = 0; k < stretch.count; k++) {
    double value = stretch.delta[k];
    stretch.delta[k] = value > most && value < INFINITY && !exceeds(value, most) ? 0 : most - value;
  }
}

static bool subtract_similarities(Reader *reader) {
  Pairs *pairs = &reader->data->pairs;
  double most = reader->settings->similarity;
  if (!windows_prepare(reader->arena, pairs)) return false;
  for (Window window = window_on(pairs); !zeroes_negatives(reader) && window_next(&window);)
    for (size_t k = window.first; k < window.end; k++) {
      if (!exceeds(window.delta[k], most)) continue;
      Pair pair = pair_at(pairs, k);
      fail(reader->error,
           "the similarity of %s and %s is %s; give a --similarity at least that large",
           object_name(reader->data, pair.j).text, object_name(reader->data, pair.i).text,
           number_text(window.delta[k]).text);
      window_close(&window);
      return false;
    }
  pairs_change(pairs, (Change){subtract, .number = most});
  describe_layout(reader, ", similarities");
  return true;
}

static bool zero_negatives(Reader *reader) {
  Pairs *pairs = &reader->data->pairs;
  size_t count = 0;
  double lowest = 0;
  if (pairs->supply && pairs->supply->flawless) return true;
  if (!windows_prepare(reader->arena, pairs)) return false;
  for (Window window = window_on(pairs); window_next(&window);)
    for (size_t k = window.first; k < window.end; k++)
      if (window.delta[k] < 0 && isfinite(window.delta[k]))
        lowest = MIN(lowest, window.delta[k]), count++;
  if (count) pairs_zero_negatives(pairs, -DBL_MAX);
  return !count || strings_addf(reader->arena, &reader->data->warnings,
                                "%zu negative %s taken as 0; the lowest is %s", count,
                                count == 1 ? "dissimilarity is" : "dissimilarities are",
                                number_text(lowest).text);
}

static bool warn_of_repeats(Reader *reader) {
  StringIndex index = {.strings = &reader->data->labels};
  return index_update(&reader->scratch, &index) &&
         (!index.repeated ||
          strings_addf(reader->arena, &reader->data->warnings,
                       "the label %s occurs twice; both are kept as separate objects",
                       excerpt(index.repeated).text));
}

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
  if (chosen_triangle(reader) && !reader->has_sides)
    return fail(reader->error,
                "it is no square matrix, so it has no side to choose; leave out --triangle");
  if (asks_for_column(reader) && !reader->has_value_column)
    return fail(reader->error,
                "it is no list of pairs with columns to choose from; leave out --value-column");
  bool glimpsed = wants_table(reader) && reader->settings->describe;
  bool similar = reader->purpose == PURPOSE_DATA && !isnan(reader->settings->similarity);
  return (wants_table(reader) ? measure_table(reader) : find_labels(reader, data->pairs.nobj)) &&
         (!similar || subtract_similarities(reader)) &&
         (!zeroes_negatives(reader) || zero_negatives(reader)) && warn_of_repeats(reader) &&
         (glimpsed ? strings_number(reader->arena, &data->labels, data->pairs.nobj)
                   : data_settle(reader->arena, data));
}

static bool finish(Reader *reader) {
  Input *input = reader->input;
  const Result *result = &input->result;
  if (input->is_result) {
    input->coordinates.labels = result->labels;
    input->coordinates.curve =
        (Curve){(size_t)result->ncurve, result->curve_delta, result->curve_dhat};
    return result_check(result, reader->error) &&
           take_coordinates(reader, result->conf, (size_t)result->nobj, (size_t)result->ndim);
  }
  if (reader->purpose != PURPOSE_COORDINATES) return finish_data(reader);
  return table_to_coordinates(reader);
}

static bool read_beside(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                        const Input *map, Input *input) {
  *input =
      (Input){.data = {.stored = settings_default(), .are_weights = purpose == PURPOSE_WEIGHTS}};
  Reader reader = {.arena = arena,
                   .scratch = {.error = arena->error},
                   .error = arena->error,
                   .path = path,
                   .purpose = purpose,
                   .settings = settings,
                   .map = map,
                   .input = input,
                   .data = &input->data};
  if (purpose != PURPOSE_DATA || !settings->missing ||
      !number_parse(settings->missing, '.', &reader.missing))
    reader.missing = NAN;
  if (!standardize_check(settings, arena->error)) return false;
  if (source_open(&reader.source, &reader.scratch, path)) read_by_content(&reader);
  source_close(&reader.source);
  arena_free(&reader.scratch);
  if (!failed(arena->error)) finish(&reader);
  arena_free(&reader.scratch);
  return !failed(arena->error) ||
         fail_at(arena->error, "%s", strcmp(path, "-") ? path : "standard input");
}

bool read_input(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                Input *input) {
  return read_beside(arena, path, purpose, settings, NULL, input);
}

bool read_job_input(Arena *arena, const char *path, Settings *settings, Input *map, Input *input) {
  if (settings->fix && !(read_input(arena, settings->fix, PURPOSE_COORDINATES, settings, map) &&
                         inherit_reading(settings, map, arena->error)))
    return false;
  return read_beside(arena, path, PURPOSE_DATA, settings, settings->fix ? map : NULL, input) &&
         settings_record_origin(arena, settings, &input->data.origin) &&
         (!settings->fix || check_same_scale(arena, &input->data, map));
}
