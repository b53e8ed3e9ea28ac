#include "cli/job.h"

#include <string.h>
#include <unistd.h>

#include "analysis/snapshot.h"
#include "cli/report.h"
#include "cli/stats.h"
#include "cli/stopping.h"
#include "core/budget.h"
#include "io/checkpoint.h"
#include "io/read.h"
#include "io/sink.h"
#include "io/write.h"

enum { AUTO_PAIRS_TEXT = 100000, AUTO_PAIRS_BINARY = 10000000 };

typedef struct {
  Options *options;
  Settings *settings;
  Arena *arena;
  OutputFormat format;
  const char *partial; // where a run that stops early writes, or NULL if OUTPUT is no file
  Input input;
  Stats stats;
  bool stopped;
} Job;

// Before any work: every output can be written, and none is an input or another output.
static bool check_paths(const Job *job, Error *error) {
  const Settings *settings = job->settings;
  const char *paths[] = {job->options->input, settings->labels,     settings->weights,
                         settings->xinit,     settings->fix,        job->options->output,
                         settings->stats,     settings->checkpoint, job->partial};
  const size_t first_output = 5;
  if (settings->checkpoint && !is_file_path(settings->checkpoint))
    return fail_usage(error, "--checkpoint %s: name an ordinary file", settings->checkpoint);
  for (size_t out = first_output; out < COUNT_OF(paths); out++) {
    if (!paths[out]) continue;
    for (size_t other = 0; other < out; other++) {
      bool continued =
          paths[other] == settings->xinit && out == first_output; // a result may replace its start
      if (paths[other] && !continued && is_same_file(paths[other], paths[out]))
        return fail(error, "%s is the same file as %s and would replace it; name another",
                    paths[out], paths[other]);
    }
    if (paths[out] != job->partial && !sink_probe(paths[out], error)) return false;
  }
  return true;
}

static bool refuse_result(const char *path, Error *error) {
  return fail(error, "%s is a result, not data; give dissimilarities here, and a result to --xinit",
              path);
}

static bool read_weights(Job *job) {
  const char *path = job->settings->weights;
  Arena arena = {.error = job->arena->error};
  Input weights;
  if (read_input(&arena, path, PURPOSE_WEIGHTS, job->settings, &weights)) {
    if (weights.is_result) refuse_result(path, arena.error);
    else if (!data_take_weights(job->arena, &job->input.data, &weights.data))
      fail_at(arena.error, "%s", path);
  }
  arena_free(&arena);
  return !failed(arena.error);
}

static bool convert(Job *job) {
  Strings stored = {0};
  const Data *data = &job->input.data;
  stats_lap(&job->stats, PHASE_READ);
  report_warnings(&data->warnings, 0);
  stopping_at_once(!job->partial);
  return settings_record(job->arena, job->settings, true, &stored) &&
         write_data(job->options->output, job->format, data, &stored, job->arena->error);
}

static size_t most_pairs(const Job *job) {
  bool holds_pairs =
      job->format == OUTPUT_TEXT || job->format == OUTPUT_BINARY || job->format == OUTPUT_JSON;
  if (!holds_pairs || job->settings->pairs == CHOICE_NO) return 0;
  if (job->settings->pairs == CHOICE_YES) return SIZE_MAX;
  return job->format == OUTPUT_BINARY ? AUTO_PAIRS_BINARY : AUTO_PAIRS_TEXT;
}

static bool admit(const Job *job) {
  const Data *data = &job->input.data;
  JobSize size = {.nobj = data->pairs.nobj,
                  .count = data->pairs.count,
                  .listed = data->pairs.list,
                  .weighted = data->pairs.weight,
                  .incomplete = data->ndat < triangle_size(data->pairs.nobj),
                  .written = data->ndat <= most_pairs(job) ? data->ndat : 0};
  return budget_admit(job_bytes(job->settings, size), job->arena->error);
}

static bool resume(const Job *job, Snapshot *snapshot) {
  const char *path = job->settings->checkpoint;
  if (access(path, F_OK) != 0) return true;
  if (!checkpoint_read(path, snapshot_take(snapshot), job->arena->error)) return false;
  if (!snapshot_restore(snapshot))
    return fail(job->arena->error, "%s is damaged; remove it to start afresh", path);
  if (!job->settings->quiet)
    say("Resumed from %s at iteration %d", path, search_leader(snapshot->search)->niter);
  return true;
}

// Runs until the search is finished or must stop.
static bool fit(Job *job, Analysis *analysis) {
  const char *checkpoint = job->settings->checkpoint;
  Search *search = &analysis->search;
  Snapshot snapshot;
  if (checkpoint && !(snapshot_init(&snapshot, analysis) && resume(job, &snapshot))) return false;
  stats_lap(&job->stats, PHASE_FIT);
  if (!search_start(search)) return false;
  stats_lap(&job->stats, PHASE_START);
  stopping_at_once(false);
  while (search_run(search) && !search_is_finished(search)) {
    const char *reason = stopping_reason();
    if (checkpoint && !checkpoint_write(checkpoint, snapshot_take(&snapshot), job->arena->error))
      return false;
    stopping_checkpoint_saved();
    if (reason) break;
  }
  stats_lap(&job->stats, PHASE_FIT);
  job->stats.passes = search_passes(search);
  return !failed(job->arena->error);
}

static bool analyse(Job *job) {
  static const Observer OBSERVER = {progress_iteration, progress_working, stopping_pause_due,
                                    stopping_signalled};
  Settings *settings = job->settings;
  const char *map = settings->fix ? settings->fix : settings->xinit;
  Input given;
  Analysis analysis;
  Result result;
  if (map && !read_input(job->arena, map, PURPOSE_COORDINATES, settings, &given)) return false;
  if (settings->fix && !settings_given(settings, "ndim")) settings->ndim = given.coordinates.ndim;
  stats_lap(&job->stats, PHASE_READ);
  if (!analysis_init(&analysis, job->arena, &job->input.data, settings,
                     map ? &given.coordinates : NULL, &OBSERVER))
    return false;
  report_warnings(&job->input.data.warnings, 0);
  if (!fit(job, &analysis)) return false;
  job->stopped = !search_is_finished(&analysis.search);
  const char *output = job->stopped ? job->partial : job->options->output;
  if (!output) return true;
  if (!analysis_result(&analysis, most_pairs(job), &result)) return false;
  stopping_at_once(!job->partial && !settings->checkpoint); // a pipe may block for good
  if (!write_result(output, job->format, &result, job->arena->error)) return false;
  stopping_at_once(false);
  if (!job->stopped && settings->checkpoint) unlink(settings->checkpoint);
  if (!job->stopped && job->partial) unlink(job->partial);
  report_warnings(&result.warnings, job->input.data.warnings.count);
  if (!settings->quiet) report_result(&result);
  return true;
}

static bool report_stop(const Job *job, Error *error) {
  fail(error, "by %s; %s%s%s", stopping_reason(),
       job->partial ? "the result so far is in " : "OUTPUT is no file, so nothing is written",
       job->partial ? job->partial : "",
       job->settings->checkpoint ? ". The same command resumes" : "");
  error->status = STATUS_STOPPED;
  return false;
}

static bool run_input(Job *job) {
  Settings *settings = job->settings;
  Error *error = job->arena->error;
  if (job->input.is_result) {
    stopping_at_once(!job->partial);
    return settings->convert
               ? write_result(job->options->output, job->format, &job->input.result, error)
               : refuse_result(job->options->input, error);
  }
  if (!settings_inherit(settings, &job->input.data.stored, error) ||
      (settings->weights && !read_weights(job)))
    return false;
  if (!settings->quiet) report_data(&job->input.data);
  return settings->convert ? convert(job) : admit(job) && analyse(job);
}

bool run_job(Options *options, Arena *arena) {
  Settings *settings = &options->settings;
  Job job = {.options = options,
             .settings = settings,
             .arena = arena,
             .format = output_format(settings, options->output),
             .stats.since = now()};
  progress_init(settings);
  stopping_init(settings);
  Strings partial = {0};
  if (is_file_path(options->output) && strings_addf(arena, &partial, "%s.partial", options->output))
    job.partial = partial.items[0];
  if (failed(arena->error) || !check_paths(&job, arena->error)) return false;
  stopping_at_once(true);
  if (!read_input(arena, options->input, PURPOSE_DATA, settings, &job.input) || !run_input(&job))
    return false;
  stats_lap(&job.stats, PHASE_WRITE);
  if (settings->stats && !stats_write(&job.stats, settings->stats, arena->error)) return false;
  return !job.stopped || report_stop(&job, arena->error);
}
