// The lines in which a job tells its host what it has read and fitted.
#pragma once
#include "job/host.h"
#include "schema/settings.h"

enum { LONGEST_LINE = 2400 };

void tell(const Host *host, const char *format, ...) PRINTF_LIKE(2);
void report_warnings(const Host *host, const Warnings *warnings, int already_said);
void report_data(const Host *host, const Data *data);
void report_result(const Host *host, const Settings *settings, const Result *result);

typedef struct {
  char text[128];
} SizeText;
SizeText size_text(const Data *data);

typedef struct {
  char text[256];
} IterationText;
IterationText iteration_text(const Settings *settings, int start, int niter, double stress);
