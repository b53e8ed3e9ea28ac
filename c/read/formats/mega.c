// MEGA's distances: commands from ! to ;, the names, each after a #, and a triangle without its
// diagonal. Row numbers and standard errors stand in brackets, as comments.
#include <string.h>
#include <strings.h>

#include "read/collect/grid.h"
#include "read/formats/format.h"

typedef struct {
  Grid grid;
  Words words;
  int nobj; // as declared, or 0
} Mega;

// Moves to the value after "=".
static bool has_key(Words *words, const char *key) {
  return word_is(words, key) && words_next(words) && word_is(words, "=") && words_next(words);
}

static bool read_format(Mega *mega) {
  Words *words = &mega->words;
  Reader *reader = mega->grid.reader;
  Parts *parts = &mega->grid.parts;
  while (words_next(words) && !word_is(words, ";") && !failed(reader->error)) {
    if (has_key(words, "DataType") && strncasecmp(words->text, "dist", 4) != 0)
      return fail(reader->error,
                  "this MEGA file holds %s data; compute pairwise distances in MEGA, and export "
                  "those",
                  excerpt(words->text).text);
    if (has_key(words, "NTaxa") || has_key(words, "NSeqs"))
      claimed_objects(reader, words->text, words->line, &mega->nobj);
    if (!has_key(words, "DataFormat")) continue;
    parts->lower = strncasecmp(words->text, "lower", 5) == 0;
    parts->upper = strncasecmp(words->text, "upper", 5) == 0;
  }
  return !failed(reader->error);
}

// Stops at the first name. The oldest files have a title and remarks with no ! or ; around them.
static bool read_commands(Mega *mega) {
  Words *words = &mega->words;
  words_next(words);
  while (words_next(words) && !(*words->text == '#' && words->starts_line)) {
    if (word_is(words, "!Format")) read_format(mega);
    else if (*words->text == '!')
      while (words_next(words) && !word_is(words, ";")) continue;
  }
  return !failed(mega->grid.reader->error);
}

// A group may follow a name, as in #Otter_{Lutrinae} or #Otter {Lutrinae}.
static bool read_names(Mega *mega) {
  Words *words = &mega->words;
  Reader *reader = mega->grid.reader;
  words->marks = NULL;
  while (*words->text == '#') {
    char *name = words->text + 1, *group = strchr(name, '{');
    if (group && group > name) group[group[-1] == '_' ? -1 : 0] = 0;
    if (!add_label(reader, &reader->data->labels, name)) return false;
    if (words_next(words) && !words->starts_line && *words->text == '{') {
      words_skip_line(words);
      words_next(words);
    }
  }
  int count = reader->data->labels.count;
  if (count < 2)
    return fail(reader->error,
                "line %ld: this MEGA file has no list of names; export pairwise distances, or "
                "write each name as one word after a #",
                words->line);
  return !mega->nobj || mega->nobj == count ||
         fail(reader->error,
              "%d names come before line %ld, and NTaxa is %d; correct that, or write each name "
              "as one word after a #",
              count, words->line, mega->nobj);
}

// Without DataFormat, the lines must be the rows, and the first tells which triangle it is.
static bool check_line_is_row(const Mega *mega, int row) {
  int length = grid_row_length(&mega->grid, row);
  return !length || words_left(&mega->words) + 1 == length ||
         fail(
             mega->grid.reader->error,
             "line %ld is no row of a triangle of distances; correct it, or name the triangle with "
             "'!Format DataType=Distance DataFormat=LowerLeft;' or UpperRight",
             mega->words.line);
}

static bool read_mega(Reader *reader) {
  Mega mega = {.grid = {.reader = reader, .missing = "n/c"},
               .words = {.lines = &reader->lines, .marks = ";=", .comments = true}};
  if (!read_commands(&mega) || !read_names(&mega)) return false;
  int nobj = reader->data->labels.count;
  Parts *parts = &mega.grid.parts;
  bool declared = parts->lower || parts->upper;
  if (!declared) parts->upper = words_left(&mega.words) > 0, parts->lower = !parts->upper;
  if (!grid_begin(&mega.grid, nobj)) return false;
  for (int row = 0; row < nobj; row++)
    if (!(declared || check_line_is_row(&mega, row)) ||
        !grid_read_row(&mega.grid, &mega.words, row))
      return false;
  return mega.words.ended ? grid_finish(&mega.grid, "MEGA")
                          : grid_refuse_excess(&mega.grid, &mega.words);
}

static bool claims(Reader *reader) { return line_starts(&reader->lines, 0, "#mega"); }

const Format FORMAT_MEGA = {"MEGA", .claims = claims, .read = read_mega};
