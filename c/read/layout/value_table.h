// Tables of preferences and of variables: every number in them counts, and no side is guessed.
#pragma once
#include "read/layout/feature_columns.h"

// Fills in what follows `skipped`.
bool plan_value_table(const Table *table, FeaturePlan *plan);
