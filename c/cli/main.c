#include <signal.h>
#include <stdio.h>

#include "cli/describe.h"
#include "cli/job.h"
#include "cli/report.h"
#include "core/allowance.h"
#include "core/parallel.h"
#include "kernels/kernels.h"
#include "write/sink.h"

static void run(Options *options, Error *error) {
  const Settings *settings = &options->settings;
  parallel_set_threads(settings->threads);
  allow_memory(settings_memory(settings));
  if (settings->help || settings->version) {
    (settings->help ? print_help : print_version)();
    if (fflush(stdout) != 0) fail(error, "cannot write standard output");
    return;
  }
  sink_set_durable(settings->checkpoint); // it is removed only once the result is safe
  Arena arena = {.error = error};
  if (kernel_select(choice_name("kernel", settings->kernel).text, error))
    (settings->describe ? describe_input : run_job)(options, &arena);
  arena_free(&arena);
}

int main(int count, char **arguments) {
  Error error = {0};
  Options options;
  // A closed pipe and a file-size limit are then failed writes, which are cleaned up after.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  if (options_parse(&options, count, arguments, &error)) run(&options, &error);
  if (failed(&error))
    say("smacofss: %s: %s", error.status == STATUS_STOPPED ? "stopped" : "error", error.message);
  return (int)error.status;
}
