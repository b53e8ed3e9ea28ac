#include "read/layout/rules.h"

#include "read/layout/likeness.h"
#include "read/layout/objections.h"

// clang-format off
const Rule RULES[] = {
  {RANK_ALWAYS, "titles", skips_numbers,
   "a line of numbers is no title"},
  {RANK_ALWAYS, "full header", header_has_gaps,
   "a header names every column"},
  {RANK_ALWAYS, "header of names", header_is_values,
   "a row of values is no header"},
  {RANK_ALWAYS, "prose", header_is_prose,
   "a sentence is no header"},
  {RANK_ALWAYS, "strangers", labels_are_strangers,
   "numbers like the values, which the header lacks, are no labels"},

  {RANK_OUTLINE, "outline", most_rows_misfit,
   "most rows are as long as the shape needs"},

  {RANK_NAMES, "text", most_rows_have_text,
   "a column of text holds no values"},
  {RANK_NAMES, "labels of names", labels_are_values,
   "fractions, repeated numbers and marks for missing values are no labels"},
  {RANK_NAMES, "first row", header_is_fractions,
   "numbers that are written as the values are make no header, even after a mistyped cell"},

  {RANK_FAULTS, "one fault", has_several_faults,
   "one slip is likelier than several"},

  {RANK_SENSE, "diagonal", has_odd_diagonal,
   "a diagonal is zero, or the same throughout and the largest"},
  {RANK_SENSE, "zeros", takes_diagonal_for_values,
   "zeros, or the largest value, all along a triangle's edge are its diagonal"},
  {RANK_SENSE, "symmetry", is_asymmetric,
   "the two sides of a square agree"},
  {RANK_SENSE, "serial numbers", takes_names_for_values,
   "rising whole numbers that are unlike the values are names"},
  {RANK_SENSE, "numbers above", header_is_unlike_names,
   "numbers in a header rise, stand apart from the values, or are the row labels"},
  {RANK_SENSE, "regular labels", labels_are_irregular,
   "every row has a label of its own, of the same kind as the others"},
  {RANK_SENSE, "first object", first_object_is_misnamed,
   "among named objects, the first has a name of its own"},
  {RANK_SENSE, "skipped row", skips_a_row,
   "a line that is like a row or a header is part of the matrix"},

  {RANK_FAULT, "no fault", has_a_fault,
   "every row fits, holds numbers, and is needed"},
  {RANK_FAULT, "numbers beside", labels_are_unlike_names,
   "numbers are labels only if they are serial, stand apart from the values, or are in the header"},

  {RANK_START, "first line", starts_late,
   "a line that can be read is not skipped"},

  {RANK_MATCH, "same names", lacks_matching_names,
   "a header's names are the row labels"},

  {RANK_HABIT, "every cell", leaves_cells_out,
   "a row is at most one label, and then values"},
};
// clang-format on

const int RULE_COUNT = COUNT_OF(RULES);
_Static_assert(COUNT_OF(RULES) <= 32, "a reading has a bit for each rule that it breaks");
