// Subjects of a three-way fit whose weights mean nothing.
#include <math.h>

#include "report/diagnose.h"

static bool is_constant(const Problem *problem) {
  const Pairs *pairs = &problem->pairs;
  const double *delta = stored_delta(pairs);
  double least = INFINITY, most = 0;
  for (size_t k = 0; k < pairs->count; k++)
    if (weight_at(stored_weight(pairs), k) > 0)
      least = MIN(least, delta[k]), most = MAX(most, delta[k]);
  return problem->ndat > 1 &&
         most - least <=
             least * tie_tolerance_for(problem->settings, (Ranks){0}, delta, pairs->count);
}

static void warn_of_subjects(const Report *report, Result *result, const bool *chosen,
                             const char *code, const char *fault) {
  int count = 0;
  for (int k = 0; k < report->count; k++) count += chosen[k];
  const char *names =
      name_chosen(report->arena, result->subjects.items, chosen, report->count, NAMED_IN_WARNING);
  if (count && names)
    warnings_add(report->arena, &result->warnings, code, "%s %s %s %s; leave %s out",
                 count > 1 ? "subjects" : "subject", names, count > 1 ? "have" : "has", fault,
                 count > 1 ? "them" : "it");
}

void check_subjects(const Report *report, Result *result, Arena *scratch) {
  const Settings *settings = report->settings;
  ModelName kind = settings->model;
  size_t p = (size_t)result->ndim, unknowns = kind == MODEL_INDSCAL ? p : p * (p + 1) / 2;
  bool *few = NEW(scratch, bool, report->count), *constant = NEW(scratch, bool, report->count);
  if (!constant) return;
  for (int k = 0; k < report->count; k++) {
    few[k] = kind != MODEL_IDENTITY && report->blocks[k].problem->ndat <= unknowns;
    constant[k] = is_constant(report->blocks[k].problem);
  }
  warn_of_subjects(report, result, few, "undetermined_subjects",
                   "too few pairs to determine the weights");
  warn_of_subjects(report, result, constant, "constant_subjects",
                   settings->ordinal && settings->ties != TIES_SECONDARY
                       ? "dissimilarities that are all equal, whose order says nothing, so the "
                         "stress is too low and any weights mean nothing"
                       : "dissimilarities that are all equal, which pull the map towards equal "
                         "distances");
  if (kind != MODEL_IDENTITY && report->count == 1)
    warnings_add(report->arena, &result->warnings, "one_subject",
                 "there is one subject, so its weights and the axes mean nothing; give the "
                 "data of several, or leave out --model");
}
