#include "job/summary.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void tell(const Host *host, const char *format, ...) {
  char line[LONGEST_LINE];
  va_list arguments;
  va_start(arguments, format);
  utf8_format(line, sizeof line, format, arguments);
  va_end(arguments);
  host->say(host->observer.context, line);
}

void report_warnings(const Host *host, const Warnings *warnings, int already_said) {
  for (int k = already_said; k < warnings->texts.count; k++)
    host->warn(host->observer.context, warnings->codes.items[k], warnings->texts.items[k]);
}

IterationText iteration_text(const Settings *settings, int start, int niter, double stress) {
  IterationText line;
  char lead[32] = "";
  if (start) snprintf(lead, sizeof lead, "start %d  ", start + 1);
  snprintf(line.text, sizeof line.text, "%siteration %4d  stress %*.*f", lead, niter,
           settings->width, settings->digits, stress);
  return line;
}

SizeText size_text(const Data *data) {
  SizeText size;
  int nobj = data->pairs.nobj, ncol = nobj - data->nrow, subjects = data->subject_names.count;
  if (data->nrow) {
    snprintf(size.text, sizeof size.text, "%d rows, %d columns, %zu missing", data->nrow, ncol,
             (size_t)data->nrow * (size_t)ncol - data->ndat);
    return size;
  }
  int used = subjects ? snprintf(size.text, sizeof size.text, "%d subject%s, ", subjects,
                                 subjects == 1 ? "" : "s")
                      : 0;
  snprintf(size.text + used, sizeof size.text - (size_t)used, "%d objects, %zu pairs, %zu missing",
           nobj, data->ndat, (size_t)MAX(1, subjects) * triangle_size(nobj) - data->ndat);
  return size;
}

void report_data(const Host *host, const Data *data) {
  tell(host, "Read: %s; %s", data->layout, size_text(data).text);
}

static void report_model_fields(const Host *host, const Result *result) {
  if (result->pstress > 0) tell(host, "Penalised stress: %.10f", result->pstress);
  if (result->noutliers)
    tell(host, "Set aside: %lld pair%s; the worst is %s and %s%s%s, at %g where the map has %g",
         (long long)result->noutliers, result->noutliers == 1 ? "" : "s",
         excerpt(result->labels.items[result->outlier_jind[0] - 1]).text,
         excerpt(result->labels.items[result->outlier_iind[0] - 1]).text,
         result->outlier_subject ? " of subject " : "",
         result->outlier_subject
             ? excerpt(result->subjects.items[result->outlier_subject[0] - 1]).text
             : "",
         result->outlier_delta[0], result->outlier_confdist[0]);
  double explained = 0;
  for (int dim = 0; result->explained && dim < result->ndim; dim++)
    explained += result->explained[dim];
  if (result->explained)
    tell(host, "Explained: %.2f%% of the %s%s", 100 * explained,
         strcmp(result->explained_of, "trace") ? "positive eigenvalues" : "trace",
         strcmp(result->explained_of, "estimated") ? "" : " (estimated)");
}

void report_result(const Host *host, const Settings *settings, const Result *result) {
  char accuracy[48] = "";
  if (result->stress_error > 0)
    snprintf(accuracy, sizeof accuracy, " (sampled, standard error %.2g)", result->stress_error);
  else if (settings->fast) snprintf(accuracy, sizeof accuracy, " (exact)");
  tell(host, "Fit:  stress %.10f%s, Stress-1 %.6f; %s after %lld iteration%s", result->stress,
       accuracy, result->stress1, strcmp(result->stop, "itmax") ? result->stop : "reached itmax",
       (long long)result->niter, result->niter == 1 ? "" : "s");
  if (result->nstarts && result->stress_error > 0)
    tell(host, "Starts: the best of %lld, by their stress on one sample of pairs",
         (long long)result->nstarts);
  else if (result->nstarts)
    tell(host, "Starts: %lld of %lld reached the best stress%s", (long long)result->nbest,
         (long long)result->nstarts,
         settings->fast && !settings->fix ? " independently, within 0.1%" : "");
  else if (settings->fast && !settings->fix && !result->eigenvalues)
    tell(host, "Starts: one; give --starts to compare several");
  report_model_fields(host, result);
  if (!result->certificate) return;
  if (result->eigenvalue == 0) tell(host, "Certified: this is the global minimum");
  else if (strcmp(result->certificate, "global") == 0)
    tell(host, "Certified: this is the global minimum, to within 1e-6 (largest eigenvalue %.7f)",
         result->eigenvalue);
  else
    tell(host,
         "Not certified (largest eigenvalue %.7f). That proves nothing: the fit may still be the "
         "global minimum",
         result->eigenvalue);
}
