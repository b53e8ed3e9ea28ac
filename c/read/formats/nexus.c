// NEXUS: blocks of commands, each closed by a semicolon. The DISTANCES block is read, with the
// size and names of the block of taxa before it.
#include <string.h>

#include "read/collect/grid.h"
#include "read/formats/format.h"

typedef struct {
  Reader *reader;
  Words words;
  Grid grid;
  int nobj;
  Strings taxa;
  StringIndex taxon_index;
  bool unlabelled, labels_last, interleaved;
  char missing[8];
} Nexus;

static bool in_command(const Words *words) { return !words->ended && !word_is(words, ";"); }

// Moves past a keyword, and past its "=" if it has one.
static bool has_value(Words *words) {
  return words_next(words) && word_is(words, "=") && words_next(words);
}

static void read_dimensions(Nexus *nexus) {
  Words *words = &nexus->words;
  while (words_next(words) && in_command(words))
    if (word_is(words, "ntax") && has_value(words))
      claimed_objects(nexus->reader, words->text, words->line, &nexus->nobj);
}

static void read_taxa(Nexus *nexus) {
  Words *words = &nexus->words;
  nexus->taxa = (Strings){0};
  while (words_next(words) && in_command(words))
    add_label(nexus->reader, &nexus->taxa, words->text);
}

// SplitsTree writes "labels=no" and "no diagonal" for NOLABELS and NODIAGONAL.
static bool read_switch(Nexus *nexus, bool on) {
  Words *words = &nexus->words;
  bool labels = word_is(words, "labels") || word_is(words, "nolabels"),
       diagonal = word_is(words, "diagonal") || word_is(words, "nodiagonal");
  if (!labels && !diagonal && !word_is(words, "interleave"))
    return fail(nexus->reader->error,
                "line %ld: '%s' is no format of a DISTANCES block that is read; correct it",
                words->line, excerpt(words->text).text);
  on &= !word_is(words, "nolabels") && !word_is(words, "nodiagonal");
  if (has_value(words)) {
    on &= !word_is(words, "no") && !word_is(words, "false");
    if (labels) nexus->labels_last = word_is(words, "right");
    words_next(words);
  }
  if (labels) nexus->unlabelled = !on;
  else if (diagonal) nexus->grid.parts.diagonal = on;
  else nexus->interleaved = on;
  return true;
}

static bool read_format(Nexus *nexus) {
  Words *words = &nexus->words;
  Parts *parts = &nexus->grid.parts;
  for (words_next(words); in_command(words);) {
    if (word_is(words, "triangle") && has_value(words)) {
      parts->lower = word_is(words, "lower") || word_is(words, "both");
      parts->upper = word_is(words, "upper") || word_is(words, "both");
      if (!parts->lower && !parts->upper)
        return fail(nexus->reader->error, "line %ld: TRIANGLE must be LOWER, UPPER or BOTH",
                    words->line);
      words_next(words);
    } else if (word_is(words, "missing") && has_value(words)) {
      strncpy(nexus->missing, words->text, sizeof nexus->missing - 1);
      nexus->grid.missing = nexus->missing;
      words_next(words);
    } else if (!read_switch(nexus, !(word_is(words, "no") && words_next(words)))) return false;
  }
  return true;
}

// A row may give its taxon's number in place of the name.
static const char *row_label(const Nexus *nexus) {
  const char *text = nexus->words.text;
  size_t number;
  bool numbered = index_find(&nexus->taxon_index, text) < 0 &&
                  cell_count(text, nexus->taxa.count, &number) && number;
  return numbered ? nexus->taxa.items[number - 1] : text;
}

static bool read_label(Nexus *nexus, int row) {
  Reader *reader = nexus->reader;
  Words *words = &nexus->words;
  if (!in_command(words))
    return fail(reader->error,
                "the matrix ends at line %ld, after %d of the %d rows that NTAX claims; correct "
                "one of them, or its FORMAT",
                words->line, row, nexus->nobj);
  const char *label = row_label(nexus);
  double value;
  // Where the rows have lines of their own, a value in a name's place means a wrong FORMAT.
  if (row && !words->starts_line && !nexus->labels_last && !words->quoted &&
      index_find(&nexus->taxon_index, words->text) < 0 &&
      cell_value(words->text, &(Dialect){.point = '.'}, &value) != CELL_TEXT)
    return fail(reader->error,
                "line %ld has '%s' where the name of row %d should be; correct the row before it, "
                "or the FORMAT",
                words->line, excerpt(words->text).text, row + 1);
  if (!add_label(reader, &reader->data->labels, label)) return false;
  words_next(words);
  return true;
}

static bool read_rows(Nexus *nexus) {
  bool before = !nexus->unlabelled && !nexus->labels_last,
       after = !nexus->unlabelled && nexus->labels_last;
  for (int row = 0; row < nexus->nobj; row++)
    if ((before && !read_label(nexus, row)) || !grid_read_row(&nexus->grid, &nexus->words, row) ||
        (after && !read_label(nexus, row)))
      return false;
  return true;
}

typedef struct {
  double *values;
  int count;
} Gathered;

// An interleaved matrix comes in pages of columns; each line adds to the row that it names.
static bool gather_pages(Nexus *nexus, Gathered *rows) {
  Reader *reader = nexus->reader;
  Words *words = &nexus->words;
  StringIndex index = {.strings = &reader->data->labels};
  while (in_command(words)) {
    int row = index_find(&index, row_label(nexus));
    if (row >= 0) words_next(words);
    else if ((row = reader->data->labels.count) == nexus->nobj)
      return grid_refuse_excess(&nexus->grid, words);
    else if (!read_label(nexus, row) || !index_update(&reader->scratch, &index)) return false;
    for (Gathered *to = &rows[row]; in_command(words) && !words->starts_line; words_next(words))
      if (!RESERVE(&reader->scratch, to->values, (size_t)to->count + 1) ||
          !grid_value(&nexus->grid, words, row, &to->values[to->count++]))
        return false;
  }
  return reader->data->labels.count == nexus->nobj || read_label(nexus, reader->data->labels.count);
}

static bool read_interleaved(Nexus *nexus) {
  Reader *reader = nexus->reader;
  if (nexus->unlabelled || nexus->labels_last)
    return fail(reader->error, "an interleaved matrix needs a name at the start of each line; "
                               "write it with LABELS, or without INTERLEAVE");
  Gathered *rows = NEW(&reader->scratch, Gathered, nexus->nobj);
  if (!rows || !gather_pages(nexus, rows)) return false;
  for (int row = 0; row < nexus->nobj; row++) {
    if (rows[row].count != grid_row_length(&nexus->grid, row))
      return fail(
          reader->error,
          "the lines of %s have %d values, and the row needs %d; correct them, or the FORMAT",
          object_name(reader->data, row).text, rows[row].count, grid_row_length(&nexus->grid, row));
    for (int k = 0; k < rows[row].count; k++)
      if (!grid_add(&nexus->grid, rows[row].values[k])) return false;
    arena_release(&reader->scratch, rows[row].values);
  }
  return true;
}

static bool read_matrix_command(Nexus *nexus) {
  Reader *reader = nexus->reader;
  Words *words = &nexus->words;
  if (!nexus->nobj) nexus->nobj = nexus->taxa.count;
  if (nexus->nobj < 2)
    return fail(reader->error, "no number of taxa comes before line %ld; add 'DIMENSIONS NTAX=n;'",
                words->line);
  if (nexus->unlabelled && nexus->taxa.count && nexus->taxa.count != nexus->nobj)
    return fail(reader->error, "TAXLABELS has %d names, and NTAX is %d; correct one of them",
                nexus->taxa.count, nexus->nobj);
  nexus->taxon_index = (StringIndex){.strings = &nexus->taxa};
  words->marks = ";";
  words_next(words);
  if (!index_update(&reader->scratch, &nexus->taxon_index) ||
      !grid_begin(&nexus->grid, nexus->nobj) ||
      !(nexus->interleaved ? read_interleaved : read_rows)(nexus))
    return false;
  if (words->ended)
    return fail(reader->error,
                "the file ends at line %ld, before the matrix's ;, so it may be cut "
                "short; copy it again",
                words->line);
  if (in_command(words)) return grid_refuse_excess(&nexus->grid, words);
  if (nexus->unlabelled) reader->data->labels = nexus->taxa;
  return grid_finish(&nexus->grid, "NEXUS");
}

static bool read_nexus(Reader *reader) {
  Nexus nexus = {
      .reader = reader,
      .words = {.lines = &reader->lines, .marks = ";=", .comments = true, .quotes = true},
      .grid = {.reader = reader, .parts = {.lower = true, .diagonal = true}}};
  Words *words = &nexus.words;
  bool distances = false, done = false;
  for (words_next(words); !failed(reader->error) && words_next(words);) {
    if (word_is(words, "begin")) {
      distances = words_next(words) && word_is(words, "distances");
      if (distances && done)
        return warnings_add(reader->arena, &reader->data->warnings, "second_block_unread",
                            "line %ld starts a second DISTANCES block; only the first is read",
                            words->line);
    } else if (!done) {
      if (word_is(words, "dimensions")) read_dimensions(&nexus);
      else if (word_is(words, "taxlabels")) read_taxa(&nexus);
      else if (distances && word_is(words, "format")) read_format(&nexus);
      else if (distances && word_is(words, "matrix")) done = read_matrix_command(&nexus);
    }
    while (in_command(words)) words_next(words);
  }
  return !failed(reader->error) &&
         (done || fail(reader->error, "this NEXUS file has no DISTANCES block with a MATRIX; save "
                                      "one, in PAUP* with 'savedist format=nexus'"));
}

static bool claims(Reader *reader) { return line_starts(&reader->lines, 0, "#nexus"); }

const Format FORMAT_NEXUS = {"NEXUS", .claims = claims, .read = read_nexus};
