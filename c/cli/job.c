#include "cli/job.h"

#include <string.h>

#include "analysis/analysis.h"
#include "cli/report.h"
#include "cli/stats.h"
#include "core/budget.h"
#include "io/read.h"
#include "io/sink.h"
#include "io/write.h"

enum { AUTO_PAIRS_TEXT = 100000, AUTO_PAIRS_BINARY = 10000000 };

typedef struct {
  Options *options;
  Settings *settings;
  Arena *arena;
  OutputFormat format;
  Input input;
  Stats stats;
} Job;

// Before any work: every output can be written, and none is an input or another output.
static bool check_paths(const Job *job, Error *error) {
  const Settings *settings = job->settings;
  const char *paths[] = {job->options->input, settings->labels,     settings->weights,
                         settings->xinit,     job->options->output, settings->stats};
  const size_t first_output = 4;
  for (size_t out = first_output; out < COUNT_OF(paths); out++) {
    if (!paths[out]) continue;
    for (size_t other = 0; other < out; other++) {
      bool continued =
          paths[other] == settings->xinit && out == first_output; // a result may replace its start
      if (paths[other] && !continued && is_same_file(paths[other], paths[out]))
        return fail(error, "%s is the same file as %s and would replace it; name another",
                    paths[out], paths[other]);
    }
    if (!sink_probe(paths[out], error)) return false;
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
                  .weighted = data->pairs.weight || data->ndat < data->pairs.count,
                  .written = data->ndat <= most_pairs(job) ? data->ndat : 0};
  return budget_admit(job_bytes(job->settings, size), job->arena->error);
}

static bool never(void) { return false; }

static bool analyse(Job *job) {
  static const Observer OBSERVER = {progress_iteration, progress_working, never, never};
  const Settings *settings = job->settings;
  Input given;
  Analysis analysis;
  Result result;
  if (settings->xinit &&
      !read_input(job->arena, settings->xinit, PURPOSE_COORDINATES, settings, &given))
    return false;
  stats_lap(&job->stats, PHASE_READ);
  if (!analysis_init(&analysis, job->arena, &job->input.data, settings,
                     settings->xinit ? &given.coordinates : NULL, &OBSERVER))
    return false;
  report_warnings(&job->input.data.warnings, 0);
  stats_lap(&job->stats, PHASE_FIT);
  if (!search_start(&analysis.search)) return false;
  stats_lap(&job->stats, PHASE_START);
  if (!search_run(&analysis.search)) return false;
  stats_lap(&job->stats, PHASE_FIT);
  job->stats.passes = search_passes(&analysis.search);
  if (!analysis_result(&analysis, most_pairs(job), &result) ||
      !write_result(job->options->output, job->format, &result, job->arena->error))
    return false;
  report_warnings(&result.warnings, job->input.data.warnings.count);
  if (!settings->quiet) report_result(&result);
  return true;
}

static bool run_input(Job *job) {
  Settings *settings = job->settings;
  Error *error = job->arena->error;
  if (job->input.is_result)
    return settings->convert
               ? write_result(job->options->output, job->format, &job->input.result, error)
               : refuse_result(job->options->input, error);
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
  if (!check_paths(&job, arena->error) ||
      !read_input(arena, options->input, PURPOSE_DATA, settings, &job.input) || !run_input(&job))
    return false;
  stats_lap(&job.stats, PHASE_WRITE);
  return !settings->stats || stats_write(&job.stats, settings->stats, arena->error);
}
