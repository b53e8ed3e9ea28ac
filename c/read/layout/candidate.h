// A reading: one way to take a plain table as a matrix, tried on its first rows. rules.h judges it.
#pragma once
#include "read/collect/matrix.h"

enum { SAMPLE = 24, CELLS = SAMPLE + 8 }; // the rows and the cells of each that are looked at

// The first cells of a row, parsed once.
typedef struct {
  double value[CELLS];
  bool is_text[CELLS];
  int numbers, texts;
} Parsed;

typedef struct {
  const Table *table;
  const Parsed *parsed; // from the layout's first row on
  const Row *rows;
  int count;          // of the rows that are looked at
  int start[SAMPLE];  // where each row's values start
  int column[SAMPLE]; // each row's column among the header's names; below 0 if it has none
  bool matched;       // the row labels are in the header
  bool starts_late;   // a reading that is not yet ruled out starts on an earlier line
  Layout layout;
} Candidate;

// Set table, parsed, rows, count, and the layout's shape, first, lead, header and closing; this
// fills in the rest. False if the layout has no room in the table.
bool candidate_measure(Candidate *candidate);

// Value `k` of row `r`; NaN unless it is a number.
double value_at(const Candidate *candidate, int r, int k);
const char *label_of(const Candidate *candidate, int r);

// The column in which row `r` meets the diagonal of a square.
int own_column(const Candidate *candidate, int r);

// Whether the row before the values is mostly numbers, which neither quotes nor the user call
// names.
bool has_numbers_for_header(const Candidate *candidate);
