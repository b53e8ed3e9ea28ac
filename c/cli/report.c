#include "cli/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "parallel/parallel.h"

enum { LONGEST_LINE = 2400 };
#define FIRST_PROGRESS 0.5 // seconds
#define PROGRESS_EVERY 0.2

static struct {
  const Settings *settings;
  bool wanted;
  double began, due;
  int shown; // the width of the progress line that is on the screen
} progress;

double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void put_line(FILE *stream, const char *format, va_list arguments) {
  char text[LONGEST_LINE], escaped[4 * sizeof text], shown[4 * sizeof text], *to = shown;
  utf8_format(text, sizeof text, format, arguments);
  utf8_escape(escaped, text);
  for (const unsigned char *at = (unsigned char *)escaped; *at; at++) {
    bool wide_control = at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0;
    at += wide_control;
    if (wide_control || *at < ' ' || *at == 0x7f) to += snprintf(to, 5, "\\x%02x", *at);
    else *to++ = (char)*at;
  }
  if (progress.shown) fprintf(stderr, "\r%*s\r", progress.shown, "");
  progress.shown = 0;
  fprintf(stream, "%.*s\n", (int)(to - shown), shown);
}

void say(const char *format, ...) {
  if (all_ranks().own) return;
  va_list arguments;
  va_start(arguments, format);
  put_line(stderr, format, arguments);
  va_end(arguments);
}

void print_line(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  put_line(stdout, format, arguments);
  va_end(arguments);
}

void report_warnings(const Warnings *warnings, int already_said) {
  for (int k = already_said; k < warnings->texts.count; k++)
    say("smacofss: warning: %.*s [%s]", LONGEST_LINE - 100, warnings->texts.items[k],
        warnings->codes.items[k]);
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

void report_data(const Data *data) { say("Read: %s; %s", data->layout, size_text(data).text); }

static void report_model_fields(const Result *result) {
  if (result->pstress > 0) say("Penalised stress: %.10f", result->pstress);
  if (result->noutliers)
    say("Set aside: %lld pair%s; the worst is %s and %s%s%s, at %g where the map has %g",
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
    say("Explained: %.2f%% of the %s", 100 * explained,
        strcmp(result->explained_of, "trace") ? "positive eigenvalues" : "trace");
}

void report_result(const Result *result) {
  char accuracy[48] = "";
  if (result->stress_error > 0)
    snprintf(accuracy, sizeof accuracy, " (sampled, standard error %.2g)", result->stress_error);
  else if (progress.settings->fast) snprintf(accuracy, sizeof accuracy, " (exact)");
  say("Fit:  stress %.10f%s, Stress-1 %.6f; %s after %lld iteration%s", result->stress, accuracy,
      result->stress1, strcmp(result->stop, "itmax") ? result->stop : "reached itmax",
      (long long)result->niter, result->niter == 1 ? "" : "s");
  if (result->nstarts && result->stress_error > 0)
    say("Starts: the best of %lld, by their stress on one sample of pairs",
        (long long)result->nstarts);
  else if (result->nstarts)
    say("Starts: %lld of %lld reached the best stress%s", (long long)result->nbest,
        (long long)result->nstarts,
        progress.settings->fast && !progress.settings->fix ? " independently, within 0.1%" : "");
  else if (progress.settings->fast && !progress.settings->fix && !result->eigenvalues)
    say("Starts: one; give --starts to compare several");
  report_model_fields(result);
  if (!result->certificate) return;
  if (result->eigenvalue == 0) say("Certified: this is the global minimum");
  else if (strcmp(result->certificate, "global") == 0)
    say("Certified: this is the global minimum, to within 1e-6 (largest eigenvalue %.7f)",
        result->eigenvalue);
  else
    say("Not certified (largest eigenvalue %.7f). That proves nothing: the fit may still be the "
        "global minimum",
        result->eigenvalue);
}

void progress_init(const Settings *settings) {
  progress.settings = settings;
  progress.wanted = settings->progress == CHOICE_YES || (settings->progress == CHOICE_AUTO &&
                                                         !settings->quiet && isatty(STDERR_FILENO));
  progress.wanted &= !all_ranks().own;
  progress.began = now();
  progress.due = progress.began + FIRST_PROGRESS;
}

static void show(void *context, int unused) {
  (void)unused;
  double time = now();
  if (time < progress.due) return;
  progress.due = time + PROGRESS_EVERY;
  char line[160];
  int width =
      snprintf(line, sizeof line, "%s (%.0f s)", (const char *)context, time - progress.began);
  progress.shown = MAX(progress.shown, width);
  fprintf(stderr, "\r%-*s", progress.shown, line);
}

void progress_working(void *unused, const char *what) {
  (void)unused;
  if (progress.wanted) parallel_exclusive(show, (void *)what, 0);
}

static void say_line(void *context, int unused) {
  (void)unused;
  say("%s", (const char *)context);
}

void progress_iteration(void *unused, int start, int niter, double stress) {
  (void)unused;
  const Settings *settings = progress.settings;
  char line[256], lead[32] = "";
  if (!settings->verbose && !progress.wanted) return;
  if (start) snprintf(lead, sizeof lead, "start %d  ", start + 1);
  snprintf(line, sizeof line, "%siteration %4d  stress %*.*f", lead, niter, settings->width,
           settings->digits, stress);
  parallel_exclusive(settings->verbose ? say_line : show, line, 0);
}
