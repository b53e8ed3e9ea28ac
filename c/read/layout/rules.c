#include "read/layout/rules.h"

#include "read/layout/likeness.h"
#include "read/layout/objections.h"

// clang-format off
const Rule RULES[] = {
  {PRIORITY_ALWAYS, "titles", skips_numbers,
   "a line of numbers is no title"},
  {PRIORITY_ALWAYS, "full header", header_has_gaps,
   "a header names every column"},
  {PRIORITY_ALWAYS, "header of names", header_is_values,
   "a row of values is no header"},
  {PRIORITY_ALWAYS, "prose", header_is_prose,
   "a sentence is no header"},
  {PRIORITY_ALWAYS, "strangers", labels_are_unrelated,
   "numbers like the values, which the header lacks, are no labels"},

  {PRIORITY_OUTLINE, "outline", most_rows_misfit,
   "most rows are as long as the shape needs"},

  {PRIORITY_NAMES, "text", most_rows_have_text,
   "a column of text holds no values"},
  {PRIORITY_NAMES, "labels of names", labels_are_values,
   "fractions, repeated numbers and marks for missing values are no labels"},
  {PRIORITY_NAMES, "first row", header_is_fractions,
   "numbers that are written as the values are make no header, even after a mistyped cell"},

  {PRIORITY_FAULTS, "one fault", has_several_faults,
   "one slip is likelier than several"},

  {PRIORITY_SENSE, "diagonal", has_odd_diagonal,
   "a diagonal is zero, or the same throughout and the largest"},
  {PRIORITY_SENSE, "zeros", takes_diagonal_for_values,
   "zeros, or the largest value, all along a triangle's edge are its diagonal"},
  {PRIORITY_SENSE, "symmetry", is_asymmetric,
   "the two sides of a square agree"},
  {PRIORITY_SENSE, "serial numbers", takes_names_for_values,
   "rising whole numbers that are unlike the values are names"},
  {PRIORITY_SENSE, "numbers above", header_is_unlike_names,
   "numbers in a header rise, stand apart from the values, or are the row labels"},
  {PRIORITY_SENSE, "regular labels", labels_are_irregular,
   "every row has a label of its own, of the same kind as the others"},
  {PRIORITY_SENSE, "first object", first_object_is_misnamed,
   "among named objects, the first has a name of its own"},
  {PRIORITY_SENSE, "skipped row", skips_a_row,
   "a line that is like a row or a header is part of the matrix"},

  {PRIORITY_FAULT, "no fault", has_a_fault,
   "every row fits, holds numbers, and is needed"},
  {PRIORITY_FAULT, "numbers beside", labels_are_unlike_names,
   "numbers are labels only if they are serial, stand apart from the values, or are in the header"},

  {PRIORITY_START, "first line", starts_late,
   "a line that can be read is not skipped"},

  {PRIORITY_MATCH, "same names", lacks_matching_names,
   "a header's names are the row labels"},

  {PRIORITY_HABIT, "every cell", leaves_cells_out,
   "a row is at most one label, and then values"},
};
// clang-format on

const int RULE_COUNT = COUNT_OF(RULES);
_Static_assert(COUNT_OF(RULES) <= 32, "a reading has a bit for each rule that it breaks");
