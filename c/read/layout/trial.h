// What speaks against one layout of a matrix, judged on its first rows.
#pragma once
#include "read/collect/matrix.h"

enum { SAMPLE = 24, MOST_LEAD = 3, CELLS = SAMPLE + 8 };
enum { SLIGHT = 1, ODD = 4, ASYMMETRY = 5, FAULT = 10, IMPOSSIBLE = 1 << 20 };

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
  int count;          // of the rows that are tried
  int start[SAMPLE];  // where each row's values start
  int column[SAMPLE]; // each row's own column
  bool matched;       // the row labels are in the header
  Layout layout;
} Trial;

// Set table, parsed, rows, count, and the layout's shape, first, lead and header. Fills in the
// rest.
int trial_cost(Trial *trial);
