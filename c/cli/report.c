#include "cli/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "job/clock.h"
#include "job/summary.h"
#include "parallel/parallel.h"

#define FIRST_PROGRESS 0.5 // seconds
#define PROGRESS_EVERY 0.2

static struct {
  const Settings *settings;
  bool wanted;
  double began, due;
  int shown; // the width of the progress line that is on the screen
} progress;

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

void print_note(void *unused, const char *line) {
  (void)unused;
  say("%s", line);
}

void print_warning(void *unused, const char *code, const char *text) {
  (void)unused;
  say("smacofss: warning: %.*s [%s]", LONGEST_LINE - 100, text, code);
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
  if (!settings->verbose && !progress.wanted) return;
  IterationText line = iteration_text(settings, start, niter, stress);
  parallel_exclusive(settings->verbose ? say_line : show, line.text, 0);
}
