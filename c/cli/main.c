#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli/describe.h"
#include "cli/options.h"
#include "cli/report.h"
#include "cli/stopping.h"
#include "job/job.h"
#include "models/refusals.h"
#include "parallel/parallel.h"

static Error error;

static const Host HOST = {{progress_iteration, progress_working, stopping_pause_due,
                           stopping_start_pause_due, stopping_overdue, NULL},
                          .say = print_note,
                          .warn = print_warning,
                          .work_begins = stopping_work_begins,
                          .stop_reason = stopping_reason,
                          .set_ending = stopping_set,
                          .set_ranks = stopping_set_ranks};

static void tune_allocator(bool limited) {
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 1); // or glibc sets 64 MB aside for each thread, which ulimit -v counts
  if (limited) mallopt(M_MMAP_THRESHOLD, 128 << 10); // or it keeps large blocks that are freed
#else
  (void)limited;
#endif
}

static void run(void *context) {
  Options *options = context;
  Ranks ranks = all_ranks();
  const Settings *settings = &options->settings;
  tune_allocator(isfinite(settings_memory(settings)));
  if (settings->help || settings->version) {
    parallel_set_threads(settings->threads);
    if (!ranks.own)
      (!settings->help ? print_version : settings->verbose ? print_refusals : print_help)();
    if (fflush(stdout) != 0) fail(&error, "cannot write standard output");
    return;
  }
  Arena arena = {.error = &error};
  options->host = &HOST;
  if (!prepare_job(settings, &error)) return;
  if (!settings->describe) {
    progress_init(settings);
    stopping_init(settings);
    run_job(options, &arena);
  } else if (!ranks.own) describe_input(options, &arena);
  arena_free(&arena);
}

static void fill_stop_flags(uint64_t stop_flags[STOP_FLAGS]) { stopping_flags(stop_flags, &error); }

static void leave(void) {
  stopping_set(END_WHEN_SAVED);
  if (failed(&error))
    say("smacofss: %s: %s", error.status == STATUS_STOPPED ? "stopped" : "error", error.message);
  ranks_finish();
  exit((int)error.status);
}

int main(int count, char **arguments) {
  Options options;
  // A closed pipe and a file-size limit are then failed writes, which are cleaned up after.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  signal(SIGCHLD, SIG_DFL); // a parent may leave it ignored, and an unpacker's status is then lost
  ranks_start((SyncHooks){&error, fill_stop_flags, leave});
  if (options_parse(&options, count, arguments, &error)) call_run(run, &options, &error);
  ranks_conclude();
  leave();
}
