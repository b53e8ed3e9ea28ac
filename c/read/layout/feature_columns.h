// What each column of a table of features or coordinates is, and which side holds the objects.
#pragma once
#include "read/layout/feature_rows.h"

typedef enum { ROLE_UNUSED, ROLE_NUMBER, ROLE_FLAG, ROLE_CATEGORY, ROLE_UNSEEN } Role;

typedef struct {
  Outline outline;
  bool mixed;   // the metric takes categories and missing cells
  bool by_tool; // a tool's own corner heads the table
  const bool *skipped;
  Role *roles;
  int label; // its column, or -1
  Objects side;
  const char *side_rule;
} FeaturePlan;

// Fills in what follows `skipped`.
bool plan_columns(const Table *table, FeaturePlan *plan);

// Parts of that, for other kinds of table.
bool find_label_column(const Table *table, FeaturePlan *plan);
bool is_running_number(const Table *table, int first, int column, int least_rows);
bool warn_of_column(Reader *reader, const FeaturePlan *plan, int column, const char *code,
                    const char *what);

// The columns of counts in long form: a row for each sample and feature.
typedef struct {
  int sample, feature, amount;
} LongForm;
bool is_long_form(const Table *table, const FeaturePlan *plan, LongForm *form);
