// The field of a list of pairs that --subject-column names.
#pragma once
#include "read/collect/table.h"

// Whether a header has the heading that the option gives.
bool has_subject_heading(const Table *table);

// Takes that field out of all rows, so that what is left is read as any list of pairs.
bool set_subjects_aside(Table *table);
