#include "job/job.h"

#include <string.h>
#include <unistd.h>

#include "analysis/analysis.h"
#include "analysis/review.h"
#include "base/limits.h"
#include "job/clock.h"
#include "job/intake.h"
#include "job/stats.h"
#include "job/summary.h"
#include "kernels/kernels.h"
#include "models/refusals.h"
#include "parallel/parallel.h"
#include "read/checkpoint.h"
#include "read/scatter.h"
#include "write/checkpoint.h"
#include "write/sink.h"
#include "write/write.h"

enum {
  QUICK_PAIRS = 1000000,
  QUICK_CERTIFICATE = 1000
}; // pairs and objects: about a second's work

typedef struct {
  Options *options;
  const Host *host;
  Settings *settings;
  Arena *arena;
  OutputFormat format;
  const char *partial; // where a run that stops early writes, or NULL if OUTPUT is no file
  Intake intake;
  bool writes; // this rank does
  Stats stats;
  const char *stopped_by; // or NULL
  bool has_result;
} Job;

static void set_ending(const Job *job, Ending ending) {
  if (job->host->set_ending) job->host->set_ending(ending);
}

// A NULL path gives it to the host.
static bool put_result(const Job *job, const char *path, const Result *result) {
  return path ? write_result(path, job->format, result, job->arena->error)
              : job->host->keep_result(job->host->observer.context, result);
}

static bool check_apart(const char *output, const char *other, Error *error) {
  return !output || !other || !is_same_file(other, output) ||
         fail(error, "%s is the same file as %s and would replace it; name another", output, other);
}

// Before any work: every output can be written, and none is an input or another output.
static bool check_paths(const Job *job, Error *error) {
  const Settings *settings = job->settings;
  const char *paths[] = {job->options->input,  settings->labels, settings->weights,
                         settings->xinit,      settings->fix,    settings->constraints,
                         job->options->output, settings->stats,  settings->checkpoint,
                         job->partial};
  const size_t first_output = 6;
  if (settings->checkpoint && !is_file_path(settings->checkpoint))
    return fail_usage(error, "--checkpoint %s: name an ordinary file", settings->checkpoint);
  for (size_t out = first_output; out < COUNT_OF(paths); out++) {
    if (!paths[out]) continue;
    for (size_t other = 0; other < out; other++) {
      bool continued =
          paths[other] == settings->xinit && out == first_output; // a result may replace its start
      if (!continued && !check_apart(paths[out], paths[other], error)) return false;
    }
    if (paths[out] != job->partial && !sink_probe(paths[out], error)) return false;
  }
  return true;
}

// The files that INPUT lists are known only once it has been read.
static bool check_listed(const Job *job, Error *error) {
  const Strings *listed = &job->intake.input.listed;
  const char *outputs[] = {job->options->output, job->settings->stats, job->settings->checkpoint,
                           job->partial};
  for (int k = 0; k < listed->count; k++)
    for (size_t out = 0; out < COUNT_OF(outputs); out++)
      if (!check_apart(outputs[out], listed->items[k], error)) return false;
  return true;
}

static bool convert(Job *job) {
  Strings stored = {0};
  Data *data = &job->intake.input.data;
  Plan plan;
  if (!plan_make(&plan, job->settings, data, NULL, 0, job->arena->error) ||
      !plan_store(&plan, job->arena, &data->pairs))
    return false;
  stats_lap(&job->stats, PHASE_READ);
  report_warnings(job->host, &data->warnings, 0);
  set_ending(job, END_SOON);
  if (!settings_record(job->arena, job->settings, true, &stored)) return false;
  return job->options->output
             ? write_data(job->options->output, job->format, data, &stored, job->arena->error)
             : job->host->keep_data(job->host->observer.context, data, &stored);
}

static bool resume(const Job *job, Analysis *analysis) {
  const char *path = job->settings->checkpoint;
  Arena saved = {.error = job->arena->error};
  Ranks ranks = job->intake.ranks;
  if (!ranks_any(ranks, job->writes && access(path, F_OK) == 0)) return true;
  State *state = analysis->method->take(analysis);
  if ((!job->writes || checkpoint_read(path, state, &saved)) &&
      scatter_state(ranks, &saved, state) && !state->outdated &&
      !analysis->method->restore(analysis))
    fail(saved.error, "%s is damaged; remove it to start afresh", path);
  arena_free(&saved);
  if (failed(saved.error) || job->settings->quiet) return !failed(saved.error);
  Standing standing = analysis->method->standing(analysis);
  if (state->outdated)
    tell(job->host,
         "Resumed from %s at the beginning, since an earlier release fitted by another criterion",
         path);
  else if (standing.mapped)
    tell(job->host, "Resumed from %s at iteration %d", path, standing.niter);
  else tell(job->host, "Resumed from %s, in the start", path);
  return true;
}

static bool save(const Job *job, Analysis *analysis) {
  const char *path = job->settings->checkpoint;
  const State *state = path ? analysis->method->take(analysis) : NULL;
  return !path || !job->writes || checkpoint_write(path, state, job->arena->error);
}

// Runs until the search is finished or must stop.
static bool fit(Job *job, Analysis *analysis) {
  const Method *method = analysis->method;
  if (job->settings->checkpoint) set_ending(job, END_WHEN_SAVED);
  job->stats.before = ranks_traffic(); // the sorting is no part of an iteration
  stats_lap(&job->stats, PHASE_FIT);
  while (!job->stopped_by && !method->standing(analysis).finished) {
    job->host->work_begins(job->host->observer.context);
    bool started = method->start(analysis);
    stats_lap(&job->stats, PHASE_START);
    set_ending(job, END_WHEN_SAVED);
    if (started) method->run(analysis);
    job->stopped_by = job->host->stop_reason(job->host->observer.context);
    if (failed(job->arena->error) || (!method->standing(analysis).finished && !save(job, analysis)))
      return false;
    stats_lap(&job->stats, PHASE_FIT);
  }
  Passes passes = method->standing(analysis).passes;
  if (method->standing(analysis).finished) job->stopped_by = NULL;
  job->stats.passes = passes.fitting, job->stats.checks = passes.checking;
  return true;
}

static bool deliver(const Job *job, Analysis *analysis, const char *path, Detail detail,
                    bool reported) {
  Result result;
  if (!analysis->method->result(analysis, detail, &result) || failed(job->arena->error) ||
      (job->writes && !put_result(job, path, &result)))
    return false;
  set_ending(job, END_WHEN_SAVED);
  if (reported)
    report_warnings(job->host, &result.warnings, job->intake.input.data.warnings.texts.count);
  if (reported && !job->settings->quiet) report_result(job->host, job->settings, &result);
  return true;
}

// A stop must not wait for a large result or a certificate, nor lose the fit: so that is saved
// first.
static bool finish(Job *job, Analysis *analysis) {
  const Data *data = analysis->data;
  Standing standing = analysis->method->standing(analysis);
  Detail whole = {analysis->plan->most_listed, true},
         lean = {MIN(whole.most_pairs, QUICK_PAIRS), false};
  bool kept = !job->options->output;
  job->has_result = (job->partial || kept) && standing.mapped;
  if (job->stopped_by) return !job->has_result || deliver(job, analysis, job->partial, lean, true);
  bool slow = (data->ndat > QUICK_PAIRS && data->ndat <= whole.most_pairs) ||
              (job->settings->certify && data->pairs.nobj > QUICK_CERTIFICATE);
  if ((slow || !(job->partial || kept)) && !save(job, analysis)) return false;
  if (slow && job->partial && !deliver(job, analysis, job->partial, lean, false)) return false;
  if (slow || !job->partial) set_ending(job, END_SOON); // a pipe may block for good
  if (!deliver(job, analysis, job->options->output, whole, true)) return false;
  if (job->writes && job->settings->checkpoint) unlink(job->settings->checkpoint);
  if (job->writes && job->partial) unlink(job->partial);
  return true;
}

static bool analyse(Job *job) {
  Settings *settings = job->settings;
  Data *data = &job->intake.input.data;
  Plan plan;
  Analysis analysis;
  stats_lap(&job->stats, PHASE_READ);
  if (!plan_intake(&plan, &job->intake, settings, job->format, job->arena) ||
      !review_plan(&plan, job->arena, data, settings))
    return false;
  // The set-up finds errors that would make warnings idle, but a long one must not come
  // unannounced.
  int said = plan.why_all_pairs ? data->warnings.texts.count : 0;
  if (said) report_warnings(job->host, &data->warnings, 0);
  if (!analysis_init(&analysis, &plan, job->arena, data, settings, job->intake.map,
                     &job->host->observer))
    return false;
  report_warnings(job->host, &data->warnings, said);
  bool done = (!settings->checkpoint || resume(job, &analysis)) && fit(job, &analysis) &&
              finish(job, &analysis);
  analysis.method->free(&analysis);
  return done;
}

static bool report_stop(const Job *job, Error *error) {
  bool kept = !job->options->output;
  fail(error, "by %s; %s%s%s", job->stopped_by,
       job->has_result        ? "the result so far is in "
       : job->partial || kept ? "the start was not finished, so there is no map yet"
                              : "OUTPUT is no file, so nothing is written",
       !job->has_result ? ""
       : kept           ? "the fields"
                        : job->partial,
       job->settings->checkpoint ? ". The same command resumes" : "");
  error->status = STATUS_STOPPED;
  return false;
}

static bool run_input(Job *job) {
  const Intake *intake = &job->intake;
  if (intake->input.is_result) {
    set_ending(job, END_SOON);
    return put_result(job, job->options->output, &intake->input.result);
  }
  if (job->host->set_ranks) job->host->set_ranks(intake->ranks);
  if (intake->ranks.last) divide_memory(ranks_placement().on_node);
  return job->settings->convert ? convert(job) : analyse(job);
}

bool prepare_job(const Settings *settings, Error *error) {
  parallel_set_threads(settings->threads);
  allow_memory(settings_memory(settings));
  sink_set_durable(settings->checkpoint); // the checkpoint must outlast an unsaved result
  return check_combination_early(settings, error) &&
         settings_check_form(settings, form_for(settings), error) &&
         kernel_select(choice_name("kernel", settings->kernel).text, all_ranks(), error);
}

bool run_job(Options *options, Arena *arena) {
  Settings *settings = &options->settings;
  Job job = {.options = options,
             .host = options->host,
             .settings = settings,
             .arena = arena,
             .format = !options->output ? OUTPUT_BINARY : output_format(settings, options->output),
             .writes = !all_ranks().own,
             .stats.since = now()};
  Strings partial = {0};
  if (ranks_any(all_ranks(), job.writes && options->output && is_file_path(options->output)) &&
      strings_addf(arena, &partial, "%s.partial", options->output))
    job.partial = partial.items[0];
  if (failed(arena->error) || (job.writes && !check_paths(&job, arena->error))) return false;
  set_ending(&job, END_AT_ONCE);
  if (!take_in(&job.intake, options, arena) || !check_listed(&job, arena->error)) return false;
  if (job.intake.idle) {
    set_ending(&job, END_WHEN_SAVED);
    return true;
  }
  if (!run_input(&job)) return false;
  stats_lap(&job.stats, PHASE_WRITE);
  if (settings->stats && !stats_write(&job.stats, job.intake.ranks, settings->stats, arena->error))
    return false;
  return !job.stopped_by || report_stop(&job, arena->error);
}
