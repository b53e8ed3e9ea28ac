// Counts in long form: a row for each sample and feature. What is not listed is 0.
#pragma once
#include "read/layout/feature_columns.h"

bool read_long_form(Table *table, const FeaturePlan *plan, LongForm form);
