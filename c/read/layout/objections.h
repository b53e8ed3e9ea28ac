// The tests that count against a reading. rules.c gives each its message and its priority.
#pragma once
#include "read/layout/candidate.h"

// against_titles.c
bool is_title(const Table *table, const Row *row);
bool is_prose(const Row *row);
bool skips_header(const Candidate *candidate);
bool skips_numbers(const Candidate *candidate);
bool skips_a_row(const Candidate *candidate);
bool starts_late(const Candidate *candidate);

// against_rows.c
bool most_rows_misfit(const Candidate *candidate);
bool most_rows_have_text(const Candidate *candidate);
bool has_several_faults(const Candidate *candidate);
bool has_a_fault(const Candidate *candidate);
bool has_wrong_row_count(const Candidate *candidate);
bool leaves_cells_out(const Candidate *candidate);

// against_names.c
bool header_has_gaps(const Candidate *candidate);
bool header_is_values(const Candidate *candidate);
bool header_is_fractions(const Candidate *candidate);
bool header_is_unlike_names(const Candidate *candidate);
bool header_is_prose(const Candidate *candidate);
bool labels_are_unrelated(const Candidate *candidate);
bool labels_are_values(const Candidate *candidate);
bool labels_are_irregular(const Candidate *candidate);
bool labels_are_unlike_names(const Candidate *candidate);
bool first_object_is_misnamed(const Candidate *candidate);
bool takes_names_for_values(const Candidate *candidate);

// against_values.c
bool is_asymmetric(const Candidate *candidate);
bool has_odd_diagonal(const Candidate *candidate);
bool takes_diagonal_for_values(const Candidate *candidate);
