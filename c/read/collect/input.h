// What a file is read for, and what it gives.
#pragma once
#include "data/data.h"
#include "data/features.h"
#include "schema/result.h"

typedef enum { PURPOSE_DATA, PURPOSE_WEIGHTS, PURPOSE_COORDINATES, PURPOSE_VARIABLES } Purpose;

typedef struct {
  bool is_result; // then `result` is set, and `coordinates` are its conf
  Result result;
  Data data;
  Features features;          // a table, until it has become data or coordinates
  bool may_start_with_labels; // its first column is numbers that a text file did not name as labels
  Coordinates coordinates;
  Strings listed; // the path of each subject, if the file lists them
  // What detection chose, as "--option value", and for each the rule that chose it.
  Strings choices, rules;
} Input;
