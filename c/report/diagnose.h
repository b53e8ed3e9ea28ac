// The checks behind a result's warnings. None may fire on healthy data.
#pragma once
#include "models/naming.h"
#include "parallel/union_find.h"
#include "report/report.h"

// `scratch` is freed afterwards.
void check_collapse(const Report *report, Result *result, Arena *scratch);
void check_determined(const Report *report, Result *result, Arena *scratch);
void check_extremes(const Report *report, Result *result);
void check_outliers(const Report *report, Result *result, Arena *scratch);
void check_subjects(const Report *report, Result *result, Arena *scratch);
void check_unfolding(const Report *report, Result *result, Arena *scratch);

// For a sampled fit: joins the objects that pairs below the largest dissimilarity connect.
bool link_untied(const Report *report, UnionFind *groups, Arena *scratch);

enum { FEW_NAMED = 5 };
