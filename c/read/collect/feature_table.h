// A table of features as its file has it, before it is known which side holds the objects.
#pragma once
#include "read/collect/reader.h"

typedef struct {
  int32_t row, column;
  double value;
} Entry;

// The cells of a sparse table, in any order.
typedef struct {
  Entry *items;
  size_t count;
} Entries;

bool entries_add(Reader *reader, Entries *entries, Entry entry);

// Fills the input's features, whose sizes and names are set. No cell may come twice.
bool features_from_entries(Reader *reader, Entries *entries);

// Marks the columns that --skip-columns names. `headings` may be empty. NULL after a failure.
bool *skipped_columns(Reader *reader, const Strings *headings, int width);

// For a file whose columns are all numbers: leaves out those that --skip-columns names.
bool features_skip_columns(Reader *reader);

// Makes the objects the rows. Unless --objects says otherwise they are on `side`, by `rule`.
bool features_orient(Reader *reader, Objects side, const char *rule);

// Fails unless a table is wanted. `what` is the name of the format.
bool expect_table(Reader *reader, const char *what);
