// Lists the ways to read a plain table as a matrix, and lets the rules rule them out.
#pragma once
#include "read/layout/rules.h"

typedef struct {
  Layout layout; // `first` is -1 if no reading is left
  Layout alternative;
  bool ambiguous; // the alternative is left too, and gives other data
  bool sound;     // it is a matrix, if perhaps a faulty one, and need not be tried as anything else
  // What ruled out the last reading that differed in this; NULL if there was none.
  const Rule *shape_rule, *header_rule, *labels_rule;
} Reading;

Reading recognise_matrix(const Table *table, InputFormat format);

// The --input-format that names a shape.
InputFormat format_of_shape(Shape shape);
