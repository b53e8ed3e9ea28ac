// EMBOSS distmat: a title, the numbers of the columns, and an upper triangle with its diagonal.
// Each row ends in its name and its number.
#include "read/collect/grid.h"
#include "read/formats/format.h"

static bool read_row_end(Reader *reader, Words *words, int row) {
  size_t number;
  long line = words->line;
  return (!words->starts_line && words_left(words) == 1 &&
          add_label(reader, &reader->data->labels, words->text) && words_next(words) &&
          cell_count(words->text, MAX_OBJECTS, &number) && number == (size_t)row + 1) ||
         fail(reader->error,
              "line %ld: row %d should have a value for each column from its own on, then a name "
              "and the number %d; correct it",
              line, row + 1, row + 1);
}

static bool read_emboss(Reader *reader) {
  Words words = {.lines = &reader->lines};
  Grid grid = {.reader = reader, .parts = {.diagonal = true, .upper = true}};
  while (words_next(&words) && !word_is(&words, "1")) words_skip_line(&words);
  int nobj = 1 + words_left(&words);
  if (nobj < 2)
    return fail(reader->error, "no line numbers the columns of this EMBOSS matrix; copy it again");
  words_skip_line(&words);
  if (!grid_begin(&grid, nobj)) return false;
  for (int row = 0; row < nobj; row++) {
    words_next(&words);
    if (!grid_read_row(&grid, &words, row) || !read_row_end(reader, &words, row)) return false;
  }
  return words_next(&words) ? grid_refuse_excess(&grid, &words) : grid_finish(&grid, "EMBOSS");
}

static bool claims(Reader *reader) {
  Lines *lines = &reader->lines;
  return line_starts(lines, 0, "Distance Matrix") && line_starts(lines, 1, "---------------") &&
         (line_starts(lines, 2, "Using the") || line_starts(lines, 2, "Uncorrected for"));
}

const Format FORMAT_EMBOSS = {"EMBOSS distmat", .claims = claims, .read = read_emboss};
