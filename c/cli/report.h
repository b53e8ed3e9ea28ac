// Everything that goes to standard error. Only the first MPI rank prints.
#pragma once
#include "base/observer.h"
#include "data/data.h"
#include "schema/result.h"

// Prints one line. Control characters, which labels and paths may hold, are escaped.
void say(const char *format, ...) PRINTF_LIKE(1);
// The same on standard output.
void print_line(const char *format, ...) PRINTF_LIKE(1);

void report_warnings(const Warnings *warnings, int already_said);

typedef struct {
  char text[128];
} SizeText;
SizeText size_text(const Data *data);

void report_data(const Data *data);
void report_result(const Result *result);

// Shows each iteration or a progress line, as the settings ask.
void progress_init(const Settings *settings);
void progress_iteration(void *unused, int start, int niter, double stress);
void progress_working(void *unused, const char *what);

// Seconds on a steady clock.
double now(void);
