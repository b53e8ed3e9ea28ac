#include "base/error.h"

#include <stdarg.h>
#include <string.h>

#include "base/unicode.h"

static void record(Error *error, Status status, const char *format, va_list arguments) {
  if (failed(error)) return;
  error->status = status;
  utf8_format(error->message, sizeof error->message, format, arguments);
}

bool fail(Error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  record(error, STATUS_DATA, format, arguments);
  va_end(arguments);
  return false;
}

bool fail_usage(Error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  record(error, STATUS_USAGE, format, arguments);
  va_end(arguments);
  return false;
}

bool fail_at(Error *error, const char *format, ...) {
  char place[512];
  va_list arguments;
  va_start(arguments, format);
  utf8_format(place, sizeof place, format, arguments);
  va_end(arguments);
  Error placed = {0};
  fail(&placed, "%s: %s", place, error->message);
  memcpy(error->message, placed.message, sizeof placed.message);
  return false;
}
