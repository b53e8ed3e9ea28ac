#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/limits.h"
#include "cli/describe.h"
#include "cli/job.h"
#include "cli/report.h"
#include "cli/stopping.h"
#include "kernels/kernels.h"
#include "models/model.h"
#include "models/refusals.h"
#include "parallel/parallel.h"
#include "write/sink.h"

static Error error;

static void run(Options *options, Ranks ranks) {
  const Settings *settings = &options->settings;
  parallel_set_threads(settings->threads);
  allow_memory(settings_memory(settings));
  if (settings->help || settings->version) {
    if (!ranks.own)
      (!settings->help ? print_version : settings->verbose ? print_refusals : print_help)();
    if (fflush(stdout) != 0) fail(&error, "cannot write standard output");
    return;
  }
  sink_set_durable(settings->checkpoint); // the checkpoint must outlast an unsaved result
  Arena arena = {.error = &error};
  if (check_combination_early(settings, &error) &&
      settings_check_form(settings, form_for(settings), &error) &&
      kernel_select(choice_name("kernel", settings->kernel).text, ranks, &error)) {
    if (!settings->describe) run_job(options, &arena);
    else if (!ranks.own) describe_input(options, &arena);
  }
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
  Ranks ranks = ranks_start((SyncHooks){&error, fill_stop_flags, leave});
  if (options_parse(&options, count, arguments, &error)) run(&options, ranks);
  ranks_conclude();
  leave();
}
