// Results as JSON.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "read/formats/format.h"
#include "read/formats/json_parser.h"

static bool take_lines(Parser *parser, Strings *lines) {
  Reader *reader = parser->reader;
  bool named = take(parser, '{');
  if (!named && !take(parser, '[')) return false;
  while (more_items(parser, (size_t)lines->count, named ? '}' : ']')) {
    char *text = parser->token;
    if (!take_string(parser)) return false;
    if (named) {
      parser->token += strlen(text);
      *parser->token++ = ' ';
      bool whole = take(parser, ':') && take_scalar(parser);
      parser->token = text;
      if (!whole) return false;
    }
    if (!add_label(reader, lines, text)) return false;
  }
  return true;
}

static bool take_numbers(Parser *parser, const Field *field, int depth, void **array,
                         size_t *count) {
  if (!take(parser, '[')) return false;
  for (size_t done = 0; more_items(parser, done, ']'); done++) {
    double value;
    if (depth ? !take_numbers(parser, field, depth - 1, array, count)
              : !take_scalar(parser) || !number_parse(parser->token, '.', &value) ||
                    !field_append(parser->reader->arena, field, array, (*count)++, value))
      return false;
  }
  return true;
}

static bool take_fields(Parser *parser, Result *result, bool *seen, size_t *lengths) {
  if (!take(parser, '{')) return false;
  for (size_t done = 0; more_items(parser, done, '}'); done++) {
    if (!take_string(parser) || !take(parser, ':')) return false;
    const Field *field = result_field(parser->token);
    void *array = NULL;
    if (!field) {
      bool is_version = strcmp(parser->token, "version") == 0;
      if (!take_scalar(parser) ||
          (is_version && !check_version(strtod(parser->token, NULL), parser->reader->error)))
        return false;
    } else if (!field_first_time(field, seen)) return false;
    else if (field->type == FIELD_LINES) {
      if (!take_lines(parser, field_in(result, field))) return false;
    } else if (field->rows) {
      if (!take_numbers(parser, field, field_depth(field), &array, &lengths[field - RESULT_FIELDS]))
        return false;
      field_set_array(result, field, array);
    } else if (!take_scalar(parser) ||
               !field_parse(parser->reader->arena, result, field, parser->token))
      return false;
  }
  return true;
}

static bool read_json(Reader *reader) {
  size_t lengths[MAX_FIELDS] = {0};
  Parser parser;
  Result *result = &reader->input->result;
  bool seen[MAX_FIELDS] = {0};
  if (!parser_open(&parser, reader) || !take_fields(&parser, result, seen, lengths) ||
      !take(&parser, 0))
    return fail(reader->error,
                "this JSON is not a whole smacofss result; data must be a table, such as CSV");
  for (const Field *field = RESULT_FIELDS; field < RESULT_FIELDS + RESULT_FIELD_COUNT; field++)
    if (lengths[field - RESULT_FIELDS] &&
        lengths[field - RESULT_FIELDS] != field_length(result, field))
      return fail(reader->error, "'%s' has the wrong length; run the analysis again", field->name);
  reader->input->is_result = true;
  return fields_all_seen(seen, reader->error);
}

static bool claims(Reader *reader) {
  const char *first = lines_peek(&reader->lines, 0).text;
  return first[0] == '{' && strchr("\" \t", first[1]);
}

const Format FORMAT_JSON_RESULT = {"JSON result", .claims = claims, .read = read_json};
