// What a file is read for, and what it gives.
#pragma once
#include "core/data.h"
#include "core/result.h"

typedef enum { PURPOSE_DATA, PURPOSE_WEIGHTS, PURPOSE_COORDINATES } Purpose;

typedef struct {
  bool is_result; // then `result` is set, and `coordinates` are its conf
  Result result;
  Data data;
  Coordinates coordinates;
  // The plan: what detection chose, as "--option value", and for each the rule that chose it.
  Strings plan, rules;
} Input;
