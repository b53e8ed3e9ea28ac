#include <stdlib.h>
#include <string.h>

#include "api/caller.h"
#include "api/given.h"
#include "api/smacofss.h"
#include "job/job.h"
#include "parallel/parallel.h"

struct SmacofssJob {
  Error error;
  Arena arena;     // for what was given
  Strings options; // names and values in turn, which are parsed only in the locale of the run
  MemoryFiles files;
  Fields fields;
  bool has_run;
};

typedef struct {
  SmacofssJob *job;
  const char *input;
  SmacofssCallback *callback;
  void *context;
} Run;

SmacofssJob *smacofss_new(void) {
  SmacofssJob *job = calloc(1, sizeof *job);
  if (job) job->arena.error = &job->error;
  return job;
}

// Whether the job can take more, and these two texts are there.
static bool accepts(SmacofssJob *job, const char *name, const char *other) {
  if (job->has_run) return fail_usage(&job->error, "a job runs once; make another");
  if (!name || !other) return fail_usage(&job->error, "a name or a value is NULL; give a string");
  return !failed(&job->error);
}

void smacofss_option(SmacofssJob *job, const char *name, const char *value) {
  if (accepts(job, name, value) && strings_add(&job->arena, &job->options, name, strlen(name)))
    strings_add(&job->arena, &job->options, value, strlen(value));
}

void smacofss_give_array(SmacofssJob *job, const char *name, const double *values, int rank,
                         const size_t *shape) {
  if (accepts(job, name, "")) give_array(&job->arena, &job->files, name, values, rank, shape);
}

void smacofss_give_field(SmacofssJob *job, const char *name, const char *field, SmacofssType type,
                         const void *values, size_t count) {
  if (accepts(job, name, field))
    give_field(&job->arena, &job->files, name, (SmacofssField){field, type, values, count});
}

void smacofss_give_bytes(SmacofssJob *job, const char *name, const void *bytes, size_t count) {
  if (accepts(job, name, "")) give_bytes(&job->arena, &job->files, name, bytes, count);
}

static bool set_options(Settings *settings, const Strings *given, Error *error) {
  for (int k = 0; k < given->count; k += 2)
    if (!option_set(settings, given->items[k], given->items[k + 1], error)) return false;
  if (settings->help || settings->version || settings->describe)
    return fail_usage(error,
                      "--help, --version and --describe only print; give them to the program");
  if (!settings_given(settings, "quiet")) settings->quiet = !settings->verbose;
  return settings_resolve(settings, error);
}

static void run(void *context) {
  const Run *asked = context;
  SmacofssJob *job = asked->job;
  Options options = {settings_default(), .input = asked->input};
  Settings *settings = &options.settings;
  settings->memory_files = &job->files;
  if (!set_options(settings, &job->options, &job->error) || !prepare_job(settings, &job->error))
    return;
  Caller caller = {asked->callback, asked->context, settings, &job->fields, .error = &job->error};
  Host host = host_for(&caller);
  Arena arena = {.error = &job->error};
  options.host = &host;
  run_job(&options, &arena);
  arena_free(&arena);
}

int smacofss_run(SmacofssJob *job, const char *input, SmacofssCallback *callback, void *context) {
  if (accepts(job, input, "")) call_run(run, &(Run){job, input, callback, context}, &job->error);
  job->has_run = true;
  arena_free(&job->arena);
  return (int)job->error.status;
}

const char *smacofss_message(const SmacofssJob *job) { return job->error.message; }

const SmacofssField *smacofss_field_at(const SmacofssJob *job, size_t place) {
  return place < job->fields.count ? &job->fields.items[place] : NULL;
}

const SmacofssField *smacofss_field(const SmacofssJob *job, const char *name) {
  for (size_t k = 0; name && k < job->fields.count; k++)
    if (strcmp(job->fields.items[k].name, name) == 0) return &job->fields.items[k];
  return NULL;
}

void smacofss_free(SmacofssJob *job) {
  if (!job) return;
  arena_free(&job->arena);
  fields_free(&job->fields);
  free(job);
}
