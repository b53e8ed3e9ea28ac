// libsmacofss: multidimensional scaling in the caller's process. docs/library.md has an example.
//
// Make a job, give it options and inputs, run it once, read its fields, and free it. Jobs may run
// on several threads at once. The library never prints, exits or takes signals.
#ifndef SMACOFSS_H
#define SMACOFSS_H
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct SmacofssJob SmacofssJob;

// The program's exit statuses. Running out of memory counts as SMACOFSS_BAD_DATA.
enum { SMACOFSS_OK = 0, SMACOFSS_BAD_DATA = 1, SMACOFSS_BAD_USAGE = 2, SMACOFSS_STOPPED = 75 };

typedef enum {
  SMACOFSS_REALS,    // double
  SMACOFSS_INTEGERS, // int64_t: a count, or 0 or 1 for a flag
  SMACOFSS_INDICES,  // int32_t, from 1
  SMACOFSS_TEXT      // UTF-8 strings, each ended by a NUL; their count is in bytes
} SmacofssType;

// A field of a result or of native data, as docs/formats.md lists them. Matrices are held by row.
typedef struct {
  const char *name;
  SmacofssType type;
  const void *values;
  size_t count;
} SmacofssField;

typedef enum {
  SMACOFSS_PROGRESS, // at most ten a second; `text` says what is being done, or is empty
  SMACOFSS_NOTE,     // a line of the summary, with "verbose" or with "quiet" set to "false"
  SMACOFSS_WARNING
} SmacofssEventKind;

typedef struct {
  SmacofssEventKind kind;
  const char *text;
  const char *code; // the lasting name of a warning; otherwise empty
  void *context;
} SmacofssEvent;

// Returns 0 to go on. Anything else stops the job, and it is not called again. It may be called on
// any of the job's threads, but on one at a time.
typedef int SmacofssCallback(const SmacofssEvent *event);

// NULL if there is no memory. The functions that return nothing leave their errors to smacofss_run.
SmacofssJob *smacofss_new(void);

// An option of `smacofss --help`, without its dashes: ("ndim", "3") or ("ordinal", "true").
void smacofss_option(SmacofssJob *job, const char *name, const char *value);

// These give an input in memory. Its `name` then serves wherever a path does: as the input of
// smacofss_run, or as the value of an option such as "weights". The values are not copied, and must
// stay as they are until smacofss_run returns.
//
// An array by row, of 1 to 3 dimensions, with NaN for what is missing: a condensed or square
// matrix, a stack of subjects, a table of features or of preferences, or a map.
void smacofss_give_array(SmacofssJob *job, const char *name, const double *values, int rank,
                         const size_t *shape);
// One field of native data, such as a list of pairs, or of a result, which has a "conf".
void smacofss_give_field(SmacofssJob *job, const char *name, const char *field, SmacofssType type,
                         const void *values, size_t count);
// What a file would hold, not compressed, such as a label on each line.
void smacofss_give_bytes(SmacofssJob *job, const char *name, const void *bytes, size_t count);

// Fits `input`, a name given above or a path, and returns a status. With the option "convert" it
// only reads. `callback` may be NULL. A job that was stopped has the result so far, if any.
int smacofss_run(SmacofssJob *job, const char *input, SmacofssCallback *callback, void *context);

// Why the status was not SMACOFSS_OK; otherwise empty.
const char *smacofss_message(const SmacofssJob *job);

// A field by its name, or by its place from 0. NULL if there is none. It lasts as long as the job.
const SmacofssField *smacofss_field(const SmacofssJob *job, const char *name);
const SmacofssField *smacofss_field_at(const SmacofssJob *job, size_t place);

// `job` may be NULL.
void smacofss_free(SmacofssJob *job);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
