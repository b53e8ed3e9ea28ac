// Whether the numbers along the edge of a table look like names or like the values within it.
#pragma once
#include "read/layout/candidate.h"

typedef enum { LIKE_VALUES, LIKE_EITHER, LIKE_NAMES } Likeness;

// Of one cell in each of the candidate's rows.
Likeness column_likeness(const Candidate *candidate, int cell);

// Of row `r` from a cell on. The header is row -1.
Likeness row_likeness(const Candidate *candidate, int r, int from);

// False if the row labels are in the header, and are not just the values that the top and the side
// of a bare square share.
bool lacks_matching_names(const Candidate *candidate);
