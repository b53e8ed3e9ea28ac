// Everything that goes to standard error. Only the first MPI rank prints.
#pragma once
#include "schema/settings.h"

// Prints one line. Control characters, which labels and paths may hold, are escaped.
void say(const char *format, ...) PRINTF_LIKE(1);
// The same on standard output.
void print_line(const char *format, ...) PRINTF_LIKE(1);

// The callbacks of a Host.
void print_note(void *unused, const char *line);
void print_warning(void *unused, const char *code, const char *text);

// Shows each iteration or a progress line, as the settings ask.
void progress_init(const Settings *settings);
void progress_iteration(void *unused, int start, int niter, double stress);
void progress_working(void *unused, const char *what);
