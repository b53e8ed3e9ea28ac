// What the readers of all formats share.
#pragma once
#include "base/linalg.h"
#include "base/version.h"
#include "read/collect/input.h"
#include "read/text/cells.h"

enum { MAX_LABEL_BYTES = 1 << 16 };

typedef struct {
  Arena *arena; // for what is kept
  Arena scratch;
  Error *error;
  const char *path;
  Purpose purpose;
  DataForm form;
  const Settings *settings;
  double missing;        // the number that --missing names, or NaN
  bool has_sides;        // a matrix was read, of which --triangle could choose a side
  bool has_value_column; // a list was read, in which --value-column could choose
  Source source;
  Lines lines;
  const Input *map; // that which --fix holds, or NULL
  Input *input;
  Data *data; // that of the input, or of one of its subjects
} Reader;

// Notes that detection has filled in an option, which the user could have given.
bool plan_option(Reader *reader, const char *option, const char *value, const char *rule);

// Sets how the summary says that the file was read.
void describe_layout(Reader *reader, const char *format, ...) PRINTF_LIKE(2);
bool add_label(Reader *reader, Strings *labels, const char *text);

// The label without the apostrophe that keeps a spreadsheet from taking it for a formula.
const char *cell_label(const char *text);
bool add_cell_label(Reader *reader, Strings *labels, const char *text);

// Whether the file should have a row for each object, and not dissimilarities.
bool wants_table(const Reader *reader);

// Whether that table is taken cell by cell, as preferences and variables are.
bool wants_values(const Reader *reader);

// What --triangle and --negative say, which is about INPUT alone.
Triangle chosen_triangle(const Reader *reader);
bool zeroes_negatives(const Reader *reader);

// Whether --value-column, which is about INPUT alone, says that this is a list of pairs.
bool asks_for_column(const Reader *reader);

// Whether the file must have several subjects. Weights may be one matrix for them all.
bool needs_subjects(const Reader *reader);

// Turns the values that --missing names into NaN.
void mark_missing(const Reader *reader, double *values, size_t count);
void mark_as_missing(double marker, double *values, size_t count);

// Fails if the job cannot fit in memory with all pairs of so many objects.
bool admit_triangle(Reader *reader, int nobj);

// Sets the sizes of a condensed matrix of `count` values.
bool take_condensed(Reader *reader, size_t count);
bool check_version(double version, Error *error);

// Sets the input's coordinates to a copy of values[nobj][ndim].
bool take_coordinates(Reader *reader, const double *values, size_t nobj, size_t ndim);
