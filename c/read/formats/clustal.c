// Clustal's percent identity matrix: comments, then a square whose rows start as "1: name".
#include <stdio.h>
#include <string.h>

#include "read/collect/grid.h"
#include "read/formats/format.h"

enum { MOST_COMMENTS = 20 };

static int count_comments(Lines *lines) {
  int count = 0;
  for (Line line; count < MOST_COMMENTS && (line = lines_peek(lines, count)).text; count++)
    if (*line.text != '#') break;
  return count;
}

static bool read_row(Grid *grid, Words *words, int row) {
  Reader *reader = grid->reader;
  int nobj = grid->square.nobj;
  char number[16];
  snprintf(number, sizeof number, "%d:", row + 1);
  if (!word_is(words, number) || words_left(words) != nobj + 1)
    return fail(reader->error,
                "line %ld should be row %d, with '%s', a name and %d values as in the first row; "
                "correct it, or copy the file again",
                words->line + words->ended, row + 1, number, nobj);
  return words_next(words) && add_label(reader, &reader->data->labels, words->text) &&
         words_next(words) && grid_read_row(grid, words, row);
}

static bool read_clustal(Reader *reader) {
  Words words = {.lines = &reader->lines};
  Grid grid = {.reader = reader, .parts = {true, true, true}};
  lines_skip(&reader->lines, count_comments(&reader->lines));
  words_next(&words);
  int nobj = MAX(2, words_left(&words) - 1);
  if (!grid_begin(&grid, nobj)) return false;
  for (int row = 0; row < nobj; row++)
    if (!read_row(&grid, &words, row)) return false;
  return words.ended ? grid_finish(&grid, "Clustal") : grid_refuse_excess(&grid, &words);
}

static bool claims(Reader *reader) {
  Lines *lines = &reader->lines;
  int comments = count_comments(lines);
  bool titled = false;
  for (int at = 0; at < comments; at++)
    titled |= strstr(lines_peek(lines, at).text, "Percent Identity") != NULL;
  const char *first = lines_peek(lines, comments).text;
  return titled && first && first[strspn(first, " 0123456789")] == ':' && !wants_table(reader);
}

const Format FORMAT_CLUSTAL = {"Clustal", .claims = claims, .read = read_clustal};
