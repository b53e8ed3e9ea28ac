// The fields that a job leaves for its caller: those that a binary file would have.
#pragma once
#include "api/smacofss.h"
#include "data/data.h"
#include "schema/result.h"

// They belong to the caller, so they are in no arena and --memory does not count them.
typedef struct {
  SmacofssField *items;
  size_t count;
} Fields;

// Both leave no field if they fail.
bool fields_of_result(Fields *fields, const Result *result, Error *error);
bool fields_of_data(Fields *fields, const Data *data, const Strings *settings, Error *error);

void fields_free(Fields *fields);
