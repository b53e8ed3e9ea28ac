#include "report/report.h"

bool report_fit(Report *report, Result *result) {
  bool samples = report->settings->fast && report->lists;
  return score(report, result) &&
         (result->pairs_written ? list_pairs(report, result)
                                : !samples || list_sample(report, result)) &&
         (!loss_is_robust(report->settings) || list_outliers(report, result)) &&
         trace_curve(report, result) && diagnose(report, result);
}
