// A plan in the words of --describe.
#pragma once
#include "analysis/plan.h"

// Appends "name value" for each of its fields in docs/clusters.md.
bool plan_lines(Arena *arena, const Plan *plan, const Settings *settings, const Data *data,
                Strings *lines);

void print_plan(const Plan *plan, const Settings *settings);
