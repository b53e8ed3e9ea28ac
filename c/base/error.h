// The first failure of a job, as a message for the user.
#pragma once
#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

// The values are the program's exit statuses.
typedef enum { STATUS_OK = 0, STATUS_DATA = 1, STATUS_USAGE = 2, STATUS_STOPPED = 75 } Status;

typedef struct {
  Status status;
  char message[2048];
} Error;

// Both return false, and leave an earlier failure in place: it is the cause.
bool fail(Error *error, const char *format, ...) PRINTF_LIKE(2);
bool fail_usage(Error *error, const char *format, ...) PRINTF_LIKE(2);

// Puts "place: " before the message. Returns false.
bool fail_at(Error *error, const char *format, ...) PRINTF_LIKE(2);

static inline bool failed(const Error *error) { return error->status != STATUS_OK; }
